import { expect, it } from "vitest";
import { type DistributionSpec, distribution } from "../../src/distributions/index.js";
import { abs, complex, sub } from "../../src/numerics/complex.js";
import { phaseTypeOf } from "../../src/scenario/families/phase-type.js";
import { expectClose } from "../numerics/close.js";

// The expected values come from mpmath's quadrature, at 40 digits.
it.each([
  [2, 1.5, 1e-9, 0, 0.9999999980000001, 0.0],
  [2, 1.5, 0, 3, -0.034627562321875006, -0.23468350256869663],
  [1, 0.25, 0.5, 20, -0.0010987282418392643, -0.0017845734961656084],
  [1, 10, 0, 0.01, 0.9986506965532914, -0.008926048379463649],
  [1, 1, 300, -800, -7.81864561445907e-11, 5.543375328593801e-10],
])("gives the transform of a lognormal of mean %d and cv %d at (%d, %d)", (mean, cv, sRe, sIm, re, im) => {
  const actual = distribution({ dist: "lognormal", mean, cv }).transform(complex(sRe, sIm));
  expect(abs(sub(actual, complex(re, im)))).toBeLessThan(1e-13 * Math.hypot(re, im));
});

// These come from closed forms in the incomplete gamma and error functions, by mpmath.
it.each<[DistributionSpec, number, number, number, number]>([
  [{ dist: "pareto", shape: 2, min: 1 }, 1e-6, 3e-6, 0.9999979998987982, -5.9999084856257415e-6],
  [{ dist: "pareto", shape: 2, min: 1 }, 0.5, 400, 0.002566360380546926, 0.0016154663832767106],
  [{ dist: "pareto", shape: 1.5, min: 1, max: 20 }, -0.5, 3, -2.9694787516878822, -5.055822512833437],
  [{ dist: "weibull", shape: 2, mean: 1 }, -3, 2, -10.564233844712357, 33.866994176249825],
  [{ dist: "weibull", shape: 2, mean: 1 }, 1000000.0, 0, 1.5707963267874943e-12, 0.0],
  [{ dist: "normal", mu: 1, sigma: 2 }, -1, 0.5, -14.279087470404745, -10.597786391865442],
  [{ dist: "normal", mu: 1, sigma: 2 }, 0.3, -40, 7.959351447620327e-6, 0.006365490389592039],
])("gives the transform of %j at (%d, %d)", (spec, sRe, sIm, re, im) => {
  const actual = distribution(spec).transform(complex(sRe, sIm));
  expect(abs(sub(actual, complex(re, im)))).toBeLessThan(1e-12 * Math.hypot(re, im));
});

it("keeps the far tail of a phase-type time whose rates lie nine decades apart", () => {
  const law = distribution(
    phaseTypeOf(
      [
        [-1e6, 1e6, 0],
        [1e6 - 1, -1e6, 1],
        [0, 0, -1e-3],
      ],
      [1, 0, 0],
    ),
  );
  // From mpmath's matrix exponential.
  expectClose(law.tail(300 * law.mean), 2.831054295589917e-131, 1e-11);
  expect([law.decay, law.indexAtZero]).toEqual([1e-3, 3]);
});

it("has infinite moments from the tail index on, through shifts, mixtures and sums", () => {
  const pareto = { dist: "pareto", shape: 2, min: 1, shift: 1 } as const;
  const mixed: DistributionSpec = {
    dist: "mixture",
    of: [pareto, { dist: "weibull", shape: 1.5, mean: 1 }],
    weights: [0.5, 0.5],
  };
  const { mean, variance, moment, tailIndex, indexAtZero } = distribution({ dist: "sum", of: mixed, terms: 3 });
  expect([mean, variance, moment(2), moment(4), tailIndex, indexAtZero]).toEqual([
    6,
    Infinity,
    Infinity,
    Infinity,
    2,
    4.5,
  ]);
});
