import { expect, it } from "vitest";
import { ContinuousChain } from "../../src/numerics/markov/continuous-chain.js";
import { Elimination } from "../../src/numerics/markov/elimination.js";
import { longRun } from "../../src/numerics/markov/gth.js";
import { kronecker, SparseMatrix, SparseRows } from "../../src/numerics/markov/sparse.js";
import { reachableStates, StateSpace, type Weighted } from "../../src/numerics/markov/state-space.js";
import { dot, fromRows } from "../../src/numerics/matrix.js";
import { Unsolved, WorkLimit } from "../../src/numerics/work-limit.js";
import { expectClose } from "./close.js";

type Counts = readonly number[];

function chainOf(start: Counts, transitions: (state: Counts) => Weighted<Counts | "left">[], maxStates = 1000) {
  const space = new StateSpace<Counts>(String, maxStates, 100);
  return new ContinuousChain(space, [[start, 1]], transitions, (a, b) => a[0] - b[0], new WorkLimit());
}

it("builds a closed network of three stations, whose steady state has product form (Gordon and Newell 1967)", () => {
  const rates = [1, 2, 5];
  const chain = chainOf([6, 0, 0], (state) =>
    rates.flatMap((rate, from): Weighted<Counts>[] => {
      const to = (from + 1) % 3;
      return state[from] > 0 ? [[state.with(from, state[from] - 1).with(to, state[to] + 1), rate]] : [];
    }),
  );
  expect(chain.states).toHaveLength(28);
  const weights = chain.states.map((state) => state.reduce((weight, count, at) => weight / rates[at] ** count, 1));
  const sum = weights.reduce((a, b) => a + b);
  const shares = longRun(chain.banded(), new WorkLimit());
  for (const [state, weight] of weights.entries()) expectClose(shares[state], weight / sum);
});

it("gives the mean time until a chain leaves by an exit", () => {
  const chain = chainOf([4], ([count]) => [[count > 1 ? [count - 1] : "left", count]]);
  expect([...chain.exitRates("left")]).toEqual([1, 0, 0, 0]);
  const times = new Elimination(chain.banded(), new WorkLimit(), chain.exitRates()).visits(chain.start);
  expectClose(dot(times, [1, 1, 1, 1]), 1 + 1 / 2 + 1 / 3 + 1 / 4);
});

it("refuses a chain with too many states", () => {
  expect(() => chainOf([0], ([count]) => [[[count + 1], 1]], 50)).toThrow(Unsolved);
});

it("steps two independent chains by their Kronecker product, in either sparse format", () => {
  const sparse = (...rows: number[][]) => SparseMatrix.fromDense(fromRows(rows));
  const joint = kronecker(sparse([0.5, 0.5], [1, 0]), sparse([0, 1], [0.25, 0.75]), 2);
  const [law, next] = [Float64Array.of(0, 0.5, 0.5, 0), new Float64Array(4)];
  joint.addVectorTimes(law, next);
  expect([...next]).toEqual([0.0625, 0.6875, 0.0625, 0.1875]);
  expect(new SparseRows(joint, 4).step(law, new WorkLimit())).toEqual(next);
});

it("finds the states that can be reached from the first", () => {
  const rows = [
    [0, 0, 1],
    [1, 0, 0],
    [0, 0, 1],
  ];
  expect(reachableStates(fromRows(rows))).toEqual([0, 2]);
});
