import { expect, it } from "vitest";
import { kronecker, SparseMatrix, SparseRows } from "../../src/numerics/markov/sparse.js";
import { reachableStates, StateSpace } from "../../src/numerics/markov/state-space.js";
import { fromRows } from "../../src/numerics/matrix.js";
import { Unsolved, WorkLimit } from "../../src/numerics/work-limit.js";

it("refuses a space with too many states", () => {
  const space = new StateSpace<number>(String, 50, 100);
  space.numberOf(0);
  expect(() => space.explore(space.states, new WorkLimit(), (count, visit) => visit(count + 1, 1))).toThrow(Unsolved);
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
