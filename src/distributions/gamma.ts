import { add, div, exp, log1p, ONE, scale } from "../numerics/complex.js";
import { gammaAbove } from "../numerics/special/gamma.js";
import type { Distribution, PhaseType } from "./distribution.js";
import { constant } from "./finite.js";
import { noPmf } from "./integer-valued.js";
import { productOver } from "./moments.js";
import { drawGamma } from "./single-draws.js";
import { fillExponential } from "./ziggurat.js";

/** A longer chain of phases is of no use to a matrix method. */
const MOST_PHASES = 2000;

export function exponential(mean: number): Distribution {
  if (mean === 0) return constant(0);
  return {
    ...withShape(1, mean),
    tail: (x) => (x <= 0 ? 1 : Math.exp(-x / mean)),
    transform: (s) => div(ONE, add(ONE, scale(s, mean))),
    sampler: (random) => (block) => fillExponential(block, mean, random),
  };
}

export function gamma(shape: number, mean: number): Distribution {
  return shape === 1 || mean === 0 ? exponential(mean) : withShape(shape, mean);
}

function withShape(shape: number, mean: number): Distribution {
  const unit = mean / shape;
  return {
    mean,
    variance: mean * unit,
    min: 0,
    max: Infinity,
    integerValued: false,
    decay: 1 / unit,
    moment: (order) => productOver(order, (k) => mean + k * unit),
    mass: () => 0,
    tail: (x) => gammaAbove(shape, x / unit),
    pmf: noPmf,
    transform: (s) => exp(scale(log1p(scale(s, unit)), -shape)),
    phaseType: () => erlang(shape, 1 / unit),
    sampler: (random) => (block) => {
      for (let i = 0; i < block.length; i++) block[i] = unit * drawGamma(shape, random);
    },
  };
}

function erlang(shape: number, rate: number): PhaseType | undefined {
  // A shape that comes from a cv is an integer only up to rounding.
  const phases = Math.round(shape);
  if (Math.abs(shape - phases) > 1e-14 * shape || phases > MOST_PHASES) return undefined;
  return Array.from({ length: phases }, (_, phase) => ({
    start: Number(phase === 0),
    rate,
    last: phase === phases - 1,
  }));
}
