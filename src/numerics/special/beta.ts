import { continuedFraction } from "./continued-fraction.js";
import { binomialMass } from "./gamma.js";

/**
 * The regularised incomplete beta function I_x(a, b), by the fraction of DiDonato and Morris (1992).
 * Give `y` = 1 - x where it is known better. The complement is `betaBelow(b, a, y, x)`.
 */
export function betaBelow(a: number, b: number, x: number, y = 1 - x): number {
  if (x <= 0) return 0;
  if (y <= 0) return 1;
  if ((a + 1) * y < (b + 1) * x) return 1 - betaBelow(b, a, y, x);
  const gap = a * y - b * x + 1;
  const fraction = continuedFraction(
    (a * gap) / (a + 1),
    (n) => ((a + (n - 1)) * (a + b + (n - 1)) * n * (b - n) * x * x) / (a + (2 * n - 1)) ** 2,
    (n) => n + (n * (b - n) * x) / (a + (2 * n - 1)) + ((a + n) * (gap + n * (1 + y))) / (a + 2 * n + 1),
  );
  return (binomialMass(a, b, x, y) * a * b) / (a + b) / fraction;
}
