import { describe, expect, it } from "vitest";
import { type ChainRules, ContinuousChain } from "../../src/numerics/markov/continuous-chain.js";
import { SparseMatrix } from "../../src/numerics/markov/sparse.js";
import { rewardsUntilExit, steadyState } from "../../src/numerics/markov/sparse-chain.js";
import type { Weighted } from "../../src/numerics/markov/state-space.js";
import { truncatedLongRun } from "../../src/numerics/markov/truncation.js";
import { proportions, unit } from "../../src/numerics/pmf/index.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";

type Counts = readonly number[];

function rulesOf<Exit extends string = never>(
  start: Counts,
  moves: (state: Counts) => Weighted<Counts | Exit>[],
): ChainRules<Counts, Exit> {
  const same = (state: Counts): Counts => state;
  return { initial: [[start, 1]], moves, pack: same, unpack: same, levels: same };
}

function largestError(actual: ArrayLike<number>, truth: ArrayLike<number>): number {
  return Array.from(truth).reduce((most, value, i) => Math.max(most, Math.abs(actual[i] / value - 1)), 0);
}

it("builds a closed network of three stations, whose steady state has product form (Gordon and Newell 1967)", () => {
  const rates = [1, 2, 5];
  const rules = rulesOf([6, 0, 0], (state) =>
    rates.flatMap((rate, from): Weighted<Counts>[] => {
      const to = (from + 1) % 3;
      return state[from] > 0 ? [[state.with(from, state[from] - 1).with(to, state[to] + 1), rate]] : [];
    }),
  );
  const chain = new ContinuousChain(rules, [6, 6, 6], new WorkLimit());
  expect(chain.size).toBe(28);
  const weights = chain.start.map((_, i) => chain.state(i).reduce((weight, n, at) => weight / rates[at] ** n, 1));
  expect(largestError(steadyState(chain.rates, chain.start, new WorkLimit()), proportions(weights))).toBeLessThan(
    1e-13,
  );
});

describe("a chain whose band is too wide for elimination", () => {
  // Two queues of 40 places each. A stride scatters their states over the numbers.
  const [side, size] = [41, 41 * 41];
  const numberOf = (first: number, second: number): number => ((first * side + second) * 1000) % size;
  const byState = (value: (first: number, second: number) => number): Float64Array => {
    const values = new Float64Array(size);
    for (let at = 0; at < size; at++)
      values[numberOf(Math.floor(at / side), at % side)] = value(Math.floor(at / side), at % side);
    return values;
  };
  const twoQueues = (firstRates: Counts, secondRates: Counts): SparseMatrix => {
    const rates = new SparseMatrix();
    byState((first, second) => {
      for (const [way, step] of [1, -1].entries()) {
        const from = numberOf(first, second);
        if (first + step >= 0 && first + step < side) rates.add(from, numberOf(first + step, second), firstRates[way]);
        if (second + step >= 0 && second + step < side)
          rates.add(from, numberOf(first, second + step), secondRates[way]);
      }
      return 0;
    });
    return rates;
  };
  /** Elimination would take over 1e9 operations. */
  const limit = (): WorkLimit => new WorkLimit(5e8);

  it.each([1, 1e-9])("keeps the digits of its smallest probabilities, with one queue at the pace %d", (pace) => {
    const shares = steadyState(twoQueues([0.9, 1], [0.2 * pace, pace]), unit(size, 0), limit());
    const truth = proportions(byState((first, second) => 0.9 ** first * 0.2 ** second));
    expect(largestError(shares, truth)).toBeLessThan(1e-10);
  });

  it("gives no mass to the states that are left for good", () => {
    const shares = steadyState(twoQueues([0.5, 1], [0, 1]), unit(size, numberOf(0, side - 1)), limit());
    expect(shares[numberOf(3, 1)]).toBe(0);
    expect(shares[numberOf(3, 0)]).toBeCloseTo(0.5 ** 4, 11);
  });

  it("refuses several closed classes", () => {
    expect(() => steadyState(twoQueues([0.5, 1], [0, 0]), unit(size, 0), limit())).toThrow(/not unique/);
  });

  it("gives the mean time until an exit, from each state", () => {
    const exits = byState((_, second) => (second === 0 ? 2 : 0));
    const times = rewardsUntilExit(twoQueues([0.9, 1], [0, 2]), exits, limit())(byState(() => 1));
    expect(
      largestError(
        times,
        byState((_, second) => (second + 1) / 2),
      ),
    ).toBeLessThan(1e-10);
  });

  it("gives it with little work where no state is visited twice", () => {
    const exits = byState((_, second) => (second === 0 ? 2 : 0));
    const times = rewardsUntilExit(twoQueues([0, 1], [0, 2]), exits, new WorkLimit(200 * size))(byState(() => 1));
    expect(
      largestError(
        times,
        byState((_, second) => (second + 1) / 2),
      ),
    ).toBeLessThan(1e-13);
  });
});

describe("an open chain", () => {
  const tandem = (rate: number) =>
    rulesOf([0, 0], ([first, second]) => [
      [[first + 1, second], rate],
      [[first - 1, second + 1], first > 0 ? 1 : 0],
      [[first, second - 1], second > 0 ? 4 : 0],
    ]);
  const truncation = {
    firstTops: [4, 4],
    size: ([first, second]: Counts) => (first + 1) * (second + 1),
    tolerances: [[1e-10, 2e4]] as const,
    trial: 500,
  };

  it("is cut where its edge holds next to nothing, and says how much that is (Jackson 1957)", () => {
    const shares = truncatedLongRun(tandem(0.6), truncation, new WorkLimit(), new WorkLimit());
    let misplaced = 0;
    shares.forEach(([first, second], share) => {
      misplaced += Math.abs(share - 0.4 * 0.6 ** first * 0.85 * 0.15 ** second);
    });
    expect(shares.cutOff).toBeLessThan(1e-10);
    expect(misplaced).toBeLessThan(shares.cutOff + 1e-14);
  });

  it("is refused if its masses must fall but rise again, however small they are at the edge", () => {
    const rules = rulesOf([0], ([length]) => [
      [[length + 1], length < 10 ? 0.01 : 1.1],
      [[length - 1], length > 0 ? 1 : 0],
    ]);
    const storm = { ...truncation, firstTops: [20], size: ([top]: Counts) => top + 1, mustFall: true };
    expect(() => truncatedLongRun(rules, storm, new WorkLimit(), new WorkLimit())).toThrow(/cannot be cut/);
  });

  it("is refused if it does not stop growing", () => {
    expect(() => truncatedLongRun(tandem(1.5), truncation, new WorkLimit(), new WorkLimit())).toThrow(/20,000 states/);
  });
});
