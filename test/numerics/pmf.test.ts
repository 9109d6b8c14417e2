import fc from "fast-check";
import { expect, it } from "vitest";
import { addCopies, convolve, convolveAbove, PmfArithmetic, PmfSum } from "../../src/numerics/pmf/index.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";

const limit = new WorkLimit();
/** Multiples of 1/8, whose sums and products are exact in any order. */
const masses = fc
  .array(fc.nat(8), { minLength: 1, maxLength: 40, size: "max" })
  .map((eighths) => Float64Array.from(eighths, (count) => count / 8));

/** The first `length` entries of the convolution, from its definition, with the entries of `a` set `stride` apart. */
function byDefinition(a: Float64Array, b: Float64Array, length: number, stride = 1): number[] {
  return Array.from({ length }, (_, n) => a.reduce((sum, mass, k) => sum + mass * (b[n - k * stride] ?? 0), 0));
}

const padded = (values: Float64Array, length: number) => Array.from({ length }, (_, n) => values[n] ?? 0);

it("convolves as the definition says, by each method", () => {
  const arithmetic = new PmfArithmetic(limit, 0, 0, Infinity);
  fc.assert(
    fc.property(masses, masses, (a, b) => {
      for (const sum of [convolve(a, b, limit), convolveAbove(a, b, limit), arithmetic.add(a, b)])
        expect(padded(sum, 80)).toEqual(byDefinition(a, b, 80));
    }),
  );
});

it("adds copies at any stride, as far as the target reaches", () => {
  fc.assert(
    fc.property(masses, masses, fc.integer({ min: 1, max: 5 }), fc.nat(200), (weights, source, stride, length) => {
      const target = new Float64Array(length + 2);
      addCopies(target, 2, source, stride, { weights, first: 0, step: 1 }, limit);
      expect([...target]).toEqual([0, 0, ...byDefinition(weights, source, length, stride)]);
    }),
  );
});

it("grows a sum as needed, and drops its negligible end only when asked", () => {
  const sum = new PmfSum().addOne(1, 0.5).add(Float64Array.of(1, 1e-30), 3, 0.5);
  expect([...sum.masses]).toEqual([0, 0.5, 0, 0.5, 5e-31]);
  expect([...sum.trimmed()]).toEqual([0, 0.5, 0, 0.5]);
});
