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
  const byTerms = ofSum(
    (order) => integral(order - rate) / integral(-rate),
    (order) => (-1) ** order,
  );
  // Those terms cancel where U is mostly small, and the more so the higher the order.
  const byQuadrature = (order: number): number => {
    const { nodes, weights } = rule();
    const end = reach > 3 ? span : reach;
    const panels = reach > 3 ? Math.ceil((span * (rate + order)) / 30) : 1;
    const at = (u: number): number => Math.exp(order * Math.log(Math.expm1(u)) - rate * u);
    let sum = 0;
    for (let panel = 0; panel < panels; panel++)
      sum += nodes.reduce((all, t, i) => all + weights[i] * at((end * (panel + t)) / panels), 0);
    return (sum * end) / panels / integral(-rate);
  };
  return (order) => (order === 0 ? 1 : reach > 3 && order <= 4 ? byTerms(order) : byQuadrature(order));
}
