import { bisect } from "../../numerics/roots.js";
import { logGamma } from "../../numerics/special/gamma.js";
import { fillExponential } from "../ziggurat.js";
import { type ContinuousDistribution, withDensity } from "./with-density.js";

/** Below this shape, draws and fourth moments leave the range of a double. */
export const LEAST_WEIBULL_SHAPE = 0.05;

/** P(X > x) = exp(-(x / scale)^shape). */
export function weibull(shape: number, mean: number): ContinuousDistribution {
  const power = 1 / shape;
  const scale = mean / weibullMean(shape);
  return withDensity({
    mean,
    variance: mean * mean * squaredCv(power),
    max: Infinity,
    decay: shape < 1 ? 0 : shape > 1 ? Infinity : 1 / scale,
    tailIndex: Infinity,
    indexAtZero: shape,
    moment: (order) => (order < 2 ? mean ** order : scale ** order * weibullMean(shape / order)),
    tail: (x) => Math.exp(-((x / scale) ** shape)),
    density(x) {
      const hazard = (x / scale) ** shape;
      return hazard === Infinity ? 0 : (shape * hazard * Math.exp(-hazard)) / x;
    },
    sampler: (random) => (block) => {
      fillExponential(block, 1, random);
      for (let i = 0; i < block.length; i++) block[i] = scale * Math.exp(power * Math.log(block[i]));
    },
  });
}

/** The mean at scale 1. */
export function weibullMean(shape: number): number {
  return Math.exp(logGamma(1 + 1 / shape));
}

/** A trace can ask for the same shape on every row. */
let lastFound = { cv: 1, shape: 1 };

/** The shape that gives this coefficient of variation, which must lie between 1e-6 and 1e5. */
export function weibullShape(cv: number): number {
  if (cv === 1) return 1;
  if (cv !== lastFound.cv)
    lastFound = { cv, shape: 1 / bisect((power) => squaredCv(power) - cv * cv, 1e-7, 1 / LEAST_WEIBULL_SHAPE) };
  return lastFound.shape;
}

/**
 * Γ(1 + 2x) / Γ(1 + x)² - 1. At a small x the logarithms of those cancel, so their second difference is summed from
 * Euler's product, with the rest from the asymptotic series of the trigamma function.
 */
function squaredCv(x: number): number {
  if (x > 0.25) return Math.expm1(logGamma(1 + 2 * x) - 2 * logGamma(1 + x));
  const u = 1 / (100 + x);
  let sum = x * x * u * (1 + u / 2 + (u * u) / 6 - u ** 4 / 30 + (x * x * u * u * (2 + 3 * u + 2 * u * u)) / 12);
  for (let j = 99; j > 0; j--) sum += Math.log1p((x * x) / (j * (j + 2 * x)));
  return Math.expm1(sum);
}
