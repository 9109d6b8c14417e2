import { lazy } from "../../numerics/lazy.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import { type MomentFunction, ofSum, productOver } from "../moments.js";
import { fillExponential } from "../ziggurat.js";
import { type ContinuousDistribution, withDensity } from "./with-density.js";

const rule = lazy(() => gaussLegendre(40));

/**
 * What a Pareto variable X exceeds `min` by (the Lomax distribution). log(X / `min`) is exponential with the rate
 * `shape`, and is conditioned to keep X below `max`.
 */
export function paretoExcess(shape: number, min: number, max = Infinity): ContinuousDistribution {
  const span = Math.log1p((max - min) / min);
  const kept = -Math.expm1(-shape * span);
  const isBounded = max < Infinity;
  const unitMoment: MomentFunction = isBounded
    ? boundedMoments(shape, span)
    : (order) => (order < shape ? productOver(order, (k) => (k + 1) / (shape - k - 1)) : Infinity);
  const moment: MomentFunction = (order) => min ** order * unitMoment(order);
  const [mean, second] = [moment(1), moment(2)];
  const unboundedTail = (x: number): number => Math.exp(-shape * Math.log1p(x / min));
  return withDensity({
    mean,
    variance: second === Infinity ? Infinity : second - mean * mean,
    max: max - min,
    decay: isBounded ? Infinity : 0,
    tailIndex: isBounded ? Infinity : shape,
    indexAtZero: 1,
    moment,
    tail: (x) => (unboundedTail(x) * -Math.expm1(-shape * Math.log1p((max - min - x) / (min + x)))) / kept,
    density: (x) => (shape * unboundedTail(x)) / (kept * (min + x)),
    sampler: (random) => (block) => {
      if (isBounded) for (let i = 0; i < block.length; i++) block[i] = -Math.log1p(-kept * random.double());
      else fillExponential(block, 1, random);
      for (let i = 0; i < block.length; i++) block[i] = min * Math.expm1(block[i] / shape);
    },
  });
}

/** The moments of exp(U) - 1, for an exponential U that is conditioned to stay below `span`. */
function boundedMoments(rate: number, span: number): MomentFunction {
  const integral = (growth: number): number => (growth === 0 ? span : Math.expm1(growth * span) / growth);
  const reach = Math.min(span, 70 / rate);
  if (reach > 3) {
    return ofSum(
      (order) => integral(order - rate) / integral(-rate),
      (order) => (-1) ** order,
    );
  }
  // The terms of that sum cancel where U is mostly small.
  const { nodes, weights } = rule();
  const sum = (order: number): number =>
    nodes.reduce((all, t, i) => all + weights[i] * Math.exp(-rate * reach * t) * Math.expm1(reach * t) ** order, 0);
  return (order) => sum(order) / sum(0);
}
