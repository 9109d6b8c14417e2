import { continuedFraction } from "./continued-fraction.js";

const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;
/** From here on Stirling's series is exact to double precision. */
const STIRLING_FROM = 15;
/** Series and fractions take as many terms as the root of the shape; from here on an expansion is as accurate. */
const HUGE_SHAPE = 1e6;
/** Q is of the order of the shape, so below this, 1 - P would lose too many digits. */
const SMALL_SHAPE = 0.1;
/** The coefficients of 1 / n, 1 / n^3, ... in Stirling's series. */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];

/** log Γ(x), for x > 0. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < STIRLING_FROM; x++) product *= x;
  return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI + stirlingError(x) - Math.log(product);
}

/** log n! less Stirling's approximation of it. */
function stirlingError(n: number): number {
  if (n < STIRLING_FROM) return logGamma(n + 1) - (n + 0.5) * Math.log(n) + n - LOG_ROOT_TWO_PI;
  const u = 1 / (n * n);
  return (1 / 12 - u * (1 / 360 - u * (1 / 1260 - u * (1 / 1680 - u / 1188)))) / n;
}

/** x log(x / mean) + mean - x, without cancellation where x is near the mean. */
function deviance(x: number, mean: number): number {
  const ratio = (x - mean) / (x + mean);
  if (!(Math.abs(ratio) < 0.3)) return x * Math.log(x / mean) + mean - x;
  let total = (x - mean) * ratio;
  let power = 2 * x * ratio;
  for (let odd = 3; ; odd += 2) {
    power *= ratio * ratio;
    const next = total + power / odd;
    if (next === total) return total;
    total = next;
  }
}

/** mean^k exp(-mean) / k!, for any real k >= 0, in the saddle-point form of Loader (2000), which suits huge means. */
export function poissonMass(k: number, mean: number): number {
  if (k === 0) return Math.exp(-mean);
  return Math.exp(-stirlingError(k) - deviance(k, mean)) / Math.sqrt(2 * Math.PI * k);
}

/** The binomial probability of real `successes` and `failures` (Loader 2000). Give `q` = 1 - p where it is known better. */
export function binomialMass(successes: number, failures: number, p: number, q = 1 - p): number {
  const trials = successes + failures;
  if (trials === 0) return 1;
  if (successes === 0) return p < 0.5 ? Math.exp(trials * Math.log1p(-p)) : q ** trials;
  if (failures === 0) return binomialMass(0, successes, q, p);
  const stirling = stirlingError(trials) - stirlingError(successes) - stirlingError(failures);
  const exponent = stirling - deviance(successes, trials * p) - deviance(failures, trials * q);
  return Math.exp(exponent) * Math.sqrt(trials / (2 * Math.PI * successes * failures));
}

/** The regularised lower incomplete gamma function P(shape, x). */
export function gammaBelow(shape: number, x: number): number {
  if (x <= 0) return 0;
  if (shape > HUGE_SHAPE) return x < shape ? smallerTail(shape, x) : 1 - smallerTail(shape, x);
  if (x >= shape + 1) return 1 - gammaAbove(shape, x);
  let total = 1;
  for (let n = 1, term = 1; term > total * 1e-19; n++) {
    term *= x / (shape + n);
    total += term;
  }
  return total * poissonMass(shape, x);
}

/** The regularised upper incomplete gamma function Q(shape, x), by Legendre's fraction in the tail. */
export function gammaAbove(shape: number, x: number): number {
  if (shape > HUGE_SHAPE && x >= shape) return smallerTail(shape, x);
  if (shape < SMALL_SHAPE && x > 0 && x < shape + 1) return aboveAtSmallShape(shape, x);
  if (shape > HUGE_SHAPE || x < shape + 1) return 1 - gammaBelow(shape, x);
  if (x === Infinity) return 0;
  const fraction = continuedFraction(
    x + 1 - shape,
    (n) => n * (shape - n),
    (n) => x - shape + 2 * n + 1,
  );
  return (shape * poissonMass(shape, x)) / fraction;
}

/** Q by the alternating series for P, whose first term is taken from 1 without cancellation. */
function aboveAtSmallShape(shape: number, x: number): number {
  const logFirst = shape * Math.log(x) - logFactorial(shape);
  let rest = 0;
  for (let n = 1, term = x; Math.abs(term) > 1e-19; term *= -x / ++n) rest += term / (shape + n);
  return shape * Math.exp(logFirst) * rest - Math.expm1(logFirst);
}

/** log Γ(1 + a), with its relative accuracy near a = 0: Stirling's series at n + a less that at n, term by term. */
function logFactorial(a: number): number {
  const n = STIRLING_FROM;
  const step = Math.log1p(a / n);
  let total = (n - 0.5) * step + a * (Math.log(n + a) - 1);
  for (const [k, coefficient] of STIRLING.entries())
    total += (coefficient * Math.expm1(-(2 * k + 1) * step)) / n ** (2 * k + 1);
  for (let k = 1; k < n; k++) total -= Math.log1p(a / k);
  return total;
}

/** P below the shape and Q from there on, by the uniform expansion of Temme (1979). Both underflow past |eta| = 0.04. */
function smallerTail(shape: number, x: number): number {
  const exponent = x === Infinity ? x : deviance(shape, x);
  if (exponent > 750) return 0;
  const side = x < shape ? -1 : 1;
  const eta = side * Math.sqrt((2 * exponent) / shape);
  const first = -1 / 3 + eta * (1 / 12 + eta * (-2 / 135 + eta * (1 / 864 + eta * (1 / 2835 - (eta * 139) / 777600))));
  const second = -1 / 540 + eta * (-1 / 288 + eta / 378);
  const correction = (Math.exp(-exponent) * (first + second / shape)) / Math.sqrt(2 * Math.PI * shape);
  return gammaAbove(0.5, exponent) / 2 + side * correction;
}
