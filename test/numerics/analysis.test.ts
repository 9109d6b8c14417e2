import { expect, it } from "vitest";
import { add, type Complex, complex, div, exp, mul, ONE, scale, sub } from "../../src/numerics/complex.js";
import { invertPgf } from "../../src/numerics/fft.js";
import { inverseLaplace } from "../../src/numerics/laplace.js";
import { solveLinear } from "../../src/numerics/lu.js";
import { SparseMatrix } from "../../src/numerics/markov/sparse.js";
import { transient, uniformise } from "../../src/numerics/markov/uniformisation.js";
import { fromRows, identity, multiply } from "../../src/numerics/matrix.js";
import { compound } from "../../src/numerics/pmf/index.js";
import { gaussLegendre, integrate } from "../../src/numerics/quadrature.js";
import { rootAbove } from "../../src/numerics/roots.js";
import { Unsolved, WorkLimit } from "../../src/numerics/work-limit.js";
import { expectClose } from "./close.js";

const limit = new WorkLimit();

it("inverts a pgf far into its tail on a circle near the pole", () => {
  const { masses } = invertPgf((z) => div(ONE, sub(complex(2), scale(z, 1.9))), 1024, limit);
  for (const n of [0, 1, 100]) expectClose(masses[n] / 1.9 ** n, 2 ** -(n + 1), 1e-11);
});

it("inverts a Laplace transform far into its tail", () => {
  const transform = (s: Complex) => div(ONE, mul(add(s, ONE), add(s, complex(3))));
  for (const t of [0.01, 2, 200]) {
    expectClose(inverseLaplace(transform, limit, { decay: 1 })(t).value, (Math.exp(-t) - Math.exp(-3 * t)) / 2, 1e-10);
  }
});

it("inverts a Laplace transform at all times of an octave from one series", () => {
  let calls = 0;
  const inverse = inverseLaplace((s) => {
    calls++;
    return div(ONE, add(s, ONE));
  }, limit);
  for (let t = 1.005; t <= 2; t += 0.005) {
    const { value, error } = inverse(t);
    expect(Math.abs(value - Math.exp(-t))).toBeLessThanOrEqual(error + 1e-12);
    expect(error).toBeLessThan(1e-10);
  }
  expect(calls).toBeLessThan(1000);
});

it("reports its error at a kink", () => {
  const ramp = (s: Complex) => div(sub(ONE, exp(scale(s, -1))), mul(s, s));
  const { value, error } = inverseLaplace(ramp, limit)(1);
  expect(Math.abs(value - 1)).toBeLessThan(2 * error);
  expect(error).toBeLessThan(1e-4);
});

it("integrates polynomials, singular ends and infinite ranges", () => {
  const { nodes, weights } = gaussLegendre(7);
  expectClose(
    nodes.reduce((sum, x, n) => sum + weights[n] * x ** 13, 0),
    1 / 14,
  );
  expectClose(
    integrate((x) => Math.exp(-x * x), 0, 30, limit),
    Math.sqrt(Math.PI) / 2,
  );
  expectClose(integrate(Math.log, 0, 1, limit), -1, 1e-11);
  expect(() => integrate((x) => 1 / x, 0, 1, limit)).toThrow(Unsolved);
});

it("uniformises a two-state chain over short and long spans", () => {
  for (const t of [0.3, 5000]) {
    const rates = SparseMatrix.fromDense(
      fromRows([
        [0, 1],
        [2, 0],
      ]),
    );
    const { at, average } = transient(uniformise(rates, new Float64Array(2)), [1, 0], t, limit);
    expectClose(at[1], -Math.expm1(-3 * t) / 3);
    expectClose(average[1], (1 + Math.expm1(-3 * t) / (3 * t)) / 3);
  }
});

it("inverts a matrix that needs pivoting", () => {
  const a = fromRows([
    [0, 2, 4],
    [1, 2, 3],
    [7, 8, 10],
  ]);
  const product = multiply(a, solveLinear(a, identity(a.rows), limit), limit);
  for (const [at, entry] of identity(3).data.entries()) expect(product.data[at]).toBeCloseTo(entry, 12);
});

it("sums a random number of terms", () => {
  expect([...compound([0.5, 0, 0.5], Float64Array.of(0.5, 0.5), limit)]).toEqual([0.625, 0.25, 0.125]);
});

it("finds a root just below a pole, and says when there is none", () => {
  expectClose(
    rootAbove((x) => 1 / (2 - x) - 1e6, 0, 1, 2),
    2 - 1e-6,
  );
  expect(() => rootAbove((x) => 1 + x, 0)).toThrow(Unsolved);
});
