import { add, div, exp, log1p, ONE, scale } from "../../numerics/complex.js";
import { gammaAbove, poissonMass } from "../../numerics/special/gamma.js";
import type { PhaseType, Random } from "../distribution.js";
import { productOver } from "../moments.js";
import { drawGamma } from "../single-draws.js";
import { drawExponential, fillExponential } from "../ziggurat.js";
import { type ContinuousDistribution, withDensity } from "./with-density.js";

/** A longer chain of phases is of no use to a matrix method. */
const MOST_PHASES = 2000;
/** Draws below this keep only their order. It leaves room to divide them by any speed. */
export const SMALLEST_DRAW = 1e-280;

export function exponential(mean: number): ContinuousDistribution {
  return {
    ...withShape(1, mean),
    tail: (x) => (x <= 0 ? 1 : Math.exp(-x / mean)),
    density: (x) => Math.exp(-x / mean) / mean,
    transform: (s) => div(ONE, add(ONE, scale(s, mean))),
    sampler: (random) => (block) => fillExponential(block, mean, random),
  };
}

export function gamma(shape: number, mean: number): ContinuousDistribution {
  return shape === 1 ? exponential(mean) : withShape(shape, mean);
}

function withShape(shape: number, mean: number): ContinuousDistribution {
  const unit = mean / shape;
  return {
    ...withDensity({
      mean,
      variance: mean * unit,
      max: Infinity,
      decay: 1 / unit,
      tailIndex: Infinity,
      indexAtZero: shape,
      moment: (order) => productOver(order, (k) => mean + k * unit),
      tail: (x) => gammaAbove(shape, x / unit),
      density: (x) => (shape * poissonMass(shape, x / unit)) / x,
      sampler: (random) => (block) => {
        if (shape < 1) for (let i = 0; i < block.length; i++) block[i] = drawPositive(shape, unit, random);
        else for (let i = 0; i < block.length; i++) block[i] = unit * drawGamma(shape, random);
      },
    }),
    transform: (s) => exp(scale(log1p(scale(s, unit)), -shape)),
    phaseType: () => erlang(shape, 1 / unit),
  };
}

/**
 * A draw for a shape below 1, as in `drawGamma`. At a cv of 20, one in six is too small for a double, though none is 0.
 * So the draws below `SMALLEST_DRAW` are squeezed into the 20 decades under it, in their true order.
 */
function drawPositive(shape: number, unit: number, random: Random): number {
  const factor = unit * drawGamma(shape + 1, random);
  const exponent = -drawExponential(random) / shape;
  const draw = factor * Math.exp(exponent);
  return draw >= SMALLEST_DRAW
    ? draw
    : SMALLEST_DRAW * 1e-20 ** (1 - Math.log(SMALLEST_DRAW) / (Math.log(factor) + exponent));
}

function erlang(shape: number, rate: number): PhaseType | undefined {
  // A shape that comes from a cv is an integer only up to rounding.
  const phases = Math.round(shape);
  if (Math.abs(shape - phases) > 1e-14 * shape || phases > MOST_PHASES) return undefined;
  return Array.from({ length: phases }, (_, phase) => ({
    start: Number(phase === 0),
    rate,
    exit: phase === phases - 1 ? rate : 0,
    moves: phase === phases - 1 ? [] : [[phase + 1, rate]],
  }));
}
