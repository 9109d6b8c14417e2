import seedrandom from "seedrandom";
import { describe, expect, it } from "vitest";
import { distribution } from "../../src/distributions/index.js";
import { BandedChain } from "../../src/numerics/markov/banded-chain.js";
import { Elimination } from "../../src/numerics/markov/elimination.js";
import { longRun } from "../../src/numerics/markov/gth.js";
import { fromRows, type Matrix, row, zeros } from "../../src/numerics/matrix.js";
import { pmfMoment, total } from "../../src/numerics/pmf/index.js";
import { gMatrix } from "../../src/numerics/structured/g-matrix.js";
import { firstTerms, lengthWithin } from "../../src/numerics/structured/geometric-tail.js";
import { stationaryLevels } from "../../src/numerics/structured/mg1-type.js";
import { reflectedWalk } from "../../src/numerics/structured/reflected-walk.js";
import { Unsolved, WorkLimit } from "../../src/numerics/work-limit.js";
import { expectClose } from "./close.js";

const limit = new WorkLimit();
const poisson = (mean: number) => distribution({ dist: "poisson", mean }).pmf(1e-40);

function birthAndDeath(size: number, birth: number): BandedChain {
  const chain = new BandedChain(size, 1, 1, limit);
  for (let n = 1; n < size; n++) {
    chain.add(n - 1, n, birth);
    chain.add(n, n - 1, 1);
  }
  return chain;
}

/** `blocks[k]` moves k - 1 levels up, and from level 0 to level k. */
type Blocks = readonly Matrix[];

const sideBySide = (blocks: Blocks): Matrix =>
  fromRows(Array.from({ length: blocks[0].rows }, (_, phase) => blocks.flatMap((block) => [...row(block, phase)])));

/** The probabilities by level and phase, without a tail of `cutOff`. */
function solved(blocks: Blocks, cutOff: number, byGMatrix = false, work = limit): Float64Array {
  const steps = sideBySide(blocks);
  const boundary = { size: steps.rows, movesFrom: (phase: number) => ({ first: 0, masses: row(steps, phase) }) };
  const levels = stationaryLevels({ steps, down: 1, byGMatrix, boundary }, cutOff, work);
  return firstTerms(levels, lengthWithin(levels, cutOff), work);
}

/** The same chain, cut at a level and solved as a finite one. */
function truncated(blocks: Blocks, levels: number): Float64Array {
  const size = blocks[0].rows;
  const chain = new BandedChain(levels * size, 2 * size, (blocks.length + 1) * size, limit);
  for (let level = 0; level < levels; level++) {
    blocks.forEach(({ data }, k) => {
      const to = Math.min(levels - 1, Math.max(level - 1, 0) + k);
      for (const [at, p] of data.entries()) chain.add(level * size + Math.floor(at / size), to * size + (at % size), p);
    });
  }
  return longRun(chain, limit);
}

/** One departure a slot, with arrivals that depend on the state of a source. */
function modulated(transitions: number[][], counts: ArrayLike<number>[]): Blocks {
  const length = Math.max(...counts.map((count) => count.length));
  return Array.from({ length }, (_, k) => fromRows(transitions.map((to, i) => to.map((p) => p * (counts[i][k] ?? 0)))));
}

function expectAsTruncated(blocks: Blocks, byGMatrix: boolean): void {
  const masses = solved(blocks, 1e-20, byGMatrix);
  const size = blocks[0].rows;
  const levels = masses.length / size;
  const finite = truncated(blocks, 2 * levels + 10);
  for (const level of [0, 3, levels >> 1, levels - 1]) {
    for (let at = level * size; at < (level + 1) * size; at++) expectClose(masses[at], finite[at], 1e-8);
  }
  expect(total(finite.subarray(masses.length))).toBeLessThanOrEqual(1e-20);
}

describe("GTH", () => {
  it("keeps tiny probabilities, and survives ratios that overflow", () => {
    expectClose(longRun(birthAndDeath(1000, 0.5), limit)[900], 2 ** -901);
    expectClose(longRun(birthAndDeath(5000, 2), limit)[4099], 2 ** -901);
  });

  it("weights closed classes by the chance to reach them", () => {
    const moves = fromRows([
      [0, 0, 0, 1, 0],
      [0.1, 0.6, 0.3, 0, 0],
      [0, 0, 1, 0, 0],
      [1, 0, 0, 0, 0],
      [0, 0, 0, 0, 1],
    ]);
    const shares = longRun(moves, limit, 1);
    for (const [state, share] of [0.125, 0, 0.75, 0.125, 0].entries()) expectClose(shares[state], share);
  });

  it("inverts I - Q when the exit is far below rounding", () => {
    const stay = new Elimination(
      fromRows([
        [0, 1],
        [1, 0],
      ]),
      limit,
      [0, 1e-30],
    );
    expectClose(stay.visits([1, 0])[1], 1e30);
    expectClose(stay.accumulate(fromRows([[1], [2]])).data[0], 3e30);
  });
});

describe.each([false, true])("an M/G/1-type chain, with byGMatrix %s,", (byGMatrix) => {
  it("gives the slotted M/D/1 mean at load 0.999", () => {
    const masses = solved(modulated([[1]], [poisson(0.999)]), 1e-25, byGMatrix);
    expectClose(pmfMoment(masses), 0.999 + 0.999 ** 2 / 0.002, 1e-9);
  });

  it.each([
    [
      "long bursts",
      modulated(
        [
          [0.999, 0.001],
          [0.002, 0.998],
        ],
        [
          [0.3, 0.5, 0.2],
          [0.2, 0.5, 0.3],
        ],
      ),
    ],
    [
      "a periodic source",
      modulated(
        [
          [0, 1],
          [1, 0],
        ],
        [
          [0.6, 0, 0.4],
          [0.5, 0, 0.5],
        ],
      ),
    ],
    [
      "one phase that leads down",
      modulated(
        [
          [0.8, 0.1, 0.1],
          [0.5, 0.5, 0],
          [0.3, 0.3, 0.4],
        ],
        [[1], [0, 0.5, 0.5], [0, 0, 0, 1]],
      ),
    ],
    ["no arrivals", modulated([[1]], [[1]])],
  ])("agrees with a truncated chain down to 1e-20, given %s", (_, blocks) => expectAsTruncated(blocks, byGMatrix));

  it("agrees with a truncated chain for random sparse blocks", () => {
    const random = seedrandom("blocks");
    for (let trial = 0; trial < 20; trial++) {
      const size = 2 + (trial % 5);
      const blocks: Matrix[] = Array.from({ length: 4 }, () => zeros(size));
      for (let phase = 0; phase < size; phase++) {
        for (const [k, p] of [0.5, 0.2, 0.2, 0.1].entries()) row(blocks[k], phase)[Math.floor(size * random())] += p;
      }
      expectAsTruncated(blocks, byGMatrix);
    }
  });

  it("takes a boundary with states of its own, and weights closed classes by time", () => {
    const blocks = modulated(
      [
        [1, 0],
        [0, 1],
      ],
      [
        [0.5, 0.5],
        [0.1, 0.9],
      ],
    );
    // State 0 chooses the phase for good. States 1 and 2 lie below level 1, whose phases are states 3 and 4.
    const moves = fromRows([
      [0, 0, 0, 0.25, 0.75],
      [0, 0, 0, 1, 0],
      [0, 0, 0, 0, 1],
      [0, 0.5, 0, 0.5, 0],
      [0, 0, 0.1, 0, 0.9],
    ]);
    const boundary = { size: 5, movesFrom: (state: number) => ({ first: 0, masses: row(moves, state) }) };
    const { head } = stationaryLevels({ steps: sideBySide(blocks), down: 1, byGMatrix, boundary }, 1e-25, limit);
    expectClose(head[1], 0.25 / 3);
    expectClose(head[4], (0.75 * 10) / 11);
  });

  it("finds a periodic G exactly", () => {
    const blocks = modulated(
      [
        [0, 1],
        [1, 0],
      ],
      [
        [0.501, 0, 0.499],
        [0.501, 0, 0.499],
      ],
    );
    for (const [at, p] of [0, 1, 1, 0].entries()) expectClose(gMatrix(blocks, limit).data[at], p);
  });

  it("refuses a chain that is unstable, loses mass or costs too much", () => {
    expect(() => solved(modulated([[1]], [[0.5, 0, 0.5]]), 1e-25, byGMatrix)).toThrow(/drift/);
    expect(() => solved(modulated([[1]], [[0.5, 0, 0.4]]), 1e-25, byGMatrix)).toThrow(/sum to 0.9/);
    expect(() => solved(modulated([[1]], [poisson(0.999)]), 1e-25, byGMatrix, new WorkLimit(1e5))).toThrow(Unsolved);
  });
});

describe("a reflected walk", () => {
  it.each([
    [poisson(4.9), 5],
    [poisson(0.01), 3],
    [Float64Array.of(0.55, 0, 0, 0, 0.45), 2],
    [Float64Array.of(0.52, 0, 0, 0, 0, 0, 1e-4, 0, 0, 0, 0.4799), 5],
  ])("agrees with a truncated chain down to 1e-20 (%#)", (steps, down) => {
    const masses = reflectedWalk(steps, down, 1e-20, limit);
    // The last state is even, so that the cut keeps a periodic walk off the odd ones.
    const size = 2 * masses.length + 21;
    const chain = new BandedChain(size, down, steps.length, limit);
    for (let from = 0; from < size; from++) {
      for (const [n, p] of steps.entries()) chain.add(from, Math.min(size - 1, Math.max(0, from + n - down)), p);
    }
    const finite = longRun(chain, limit);
    for (const n of [0, 1, masses.length - 1]) expectClose(masses[n], finite[n], 1e-9);
    expect(total(finite.subarray(masses.length))).toBeLessThanOrEqual(1e-20);
  });

  it("refuses a walk without drift", () => {
    expect(() => reflectedWalk(Float64Array.of(0.5, 0, 0.5), 1, 1e-20, limit)).toThrow(Unsolved);
  });
});
