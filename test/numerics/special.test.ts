// The expected values come from mpmath, at 40 digits.
import { it } from "vitest";
import { betaBelow } from "../../src/numerics/special/beta.js";
import { gammaAbove, gammaBelow, logGamma, poissonMass } from "../../src/numerics/special/gamma.js";
import { normalTail } from "../../src/numerics/special/normal.js";
import { studentQuantile } from "../../src/numerics/special/student.js";
import { expectClose } from "./close.js";

it.each([
  [0.025, 31, 2.0395134463964086],
  [1e-8, 1, 31830988.618379056],
  [1e-8, 2.5, 1389.227583027538],
  [1e-8, 31, 7.478158876450805],
  [1e-8, 10000000.0, 5.612005803165477],
  [0.4, 5, 0.26718086570414507],
])("gives Student's quantile at %d with %d degrees of freedom", (p, df, size) => {
  expectClose(studentQuantile(p, df), -size);
});

it.each([
  [2 * normalTail(26 * Math.SQRT2), 5.663192408856143e-296],
  [2 * normalTail(0.5 * Math.SQRT2), 0.4795001221869535],
  [logGamma(0.1), 2.252712651734206],
  [gammaAbove(1e-4, 1), 2.1940638138146634e-5],
  [gammaAbove(1e-9, 1e-30), 6.850033477959427e-8],
  [gammaAbove(1e-12, 0.9), 2.6018393932624547e-13],
  [gammaAbove(0.09, 1.08), 0.018949292300924434],
  [gammaAbove(3000, 5000), 9.889451974918363e-206],
  [gammaBelow(5001, 3000), 1.8714709474190122e-243],
  [gammaAbove(2e6, 2.04e6), 5.164886403935348e-174],
  [gammaBelow(2e6, 1.96e6), 1.200869448329446e-178],
  [gammaAbove(1e12, 1e12 + 5e5), 0.308537450709657],
  [betaBelow(900, 101, 0.5), 6.701717790006296e-162],
  [poissonMass(10_010_000, 1e7), 8.510284451764748e-7],
])("keeps the relative accuracy of a special function (%#)", (actual, expected) => expectClose(actual, expected));
