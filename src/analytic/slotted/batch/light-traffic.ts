/**
 * The contents to first order in the arrival rate (Claeys 2011, section 3.2). The two Taylor coefficients are taken
 * from the exact chain at two tiny rates, which also works where the equations for them are singular.
 */

import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Measure } from "../../../scenario/measures/measure.js";
import { common } from "../../../scenario/model/classes.js";
import { specAt } from "../../../scenario/model/varying.js";
import { pmfLaw } from "../../shared/laws.js";
import { figureOf } from "../../shared/reading.js";
import type { Approximation } from "../../solver.js";
import { BatchAnalysis } from "./analysis.js";
import { isContent } from "./contents.js";
import type { BatchModel } from "./station.js";

/** The arrivals per service or idle period at the lower rate. It balances the second-order error against rounding. */
const RARE = 1e-7;
/** A figure that more than triples when the rate doubles has no term of first order. */
const SECOND_ORDER = 3;

export function lightTraffic(
  model: BatchModel,
  count: DistributionSpec,
  limit: WorkLimit,
): (measure: Measure) => Approximation[] {
  const { max, startProbability } = model.server.batch;
  const { mean: rate } = distribution(count);
  const idling = typeof startProbability === "number" && startProbability > 0 ? 1 / startProbability : 1;
  const period = idling + distribution(specAt(common(model.server.time), { n: max })).mean;
  const share = Math.min(RARE, RARE / (rate * period));
  const readers = [share, 2 * share].map((factor) =>
    readerOf(() => {
      const arrivals = { process: "independent", count: thinned(count, factor) } as const;
      return new BatchAnalysis({ ...model, arrivals }, limit);
    }),
  );
  return (measure) => {
    const [low, high] = readers.map((read) => read(measure));
    if (low === undefined || high === undefined || high > SECOND_ORDER * low) return [];
    const value = low + ((high - low) * (1 - share)) / share;
    const isShare = measure.type === "probability" || (measure.type === "scalar" && measure.scalar.fraction);
    return value > 0 && !(isShare && value > 1) ? [{ value, kind: "approximation", method: "light traffic" }] : [];
  };
}

function readerOf(analyse: () => BatchAnalysis): (measure: Measure) => number | undefined {
  const contents = lazy(() => analyse().contents);
  const lawOf = lazyBy((name: string) => {
    const pmf = isContent(name) ? contents().pmfs[name]() : [];
    return pmf.length > 0 ? pmfLaw(pmf) : undefined;
  });
  return (measure) => {
    if (measure.type === "quantile") return undefined;
    if ("quantity" in measure) return figureOf(lawOf(measure.quantity.key), measure)?.value;
    const key = measure.type === "scalar" && measure.scalar.key;
    return key === "utilisation" || key === "fill" ? contents()[key] : undefined;
  };
}

/** The count with its mean times `factor`: in its own family if possible, or else by emptying slots at random. */
function thinned(count: DistributionSpec, factor: number): DistributionSpec {
  if (!count.shift) {
    if (count.dist === "poisson" || count.dist === "geometric") return { ...count, mean: count.mean * factor };
    if (count.dist === "binomial") return { ...count, p: count.p * factor };
  }
  return { dist: "mixture", of: [{ dist: "constant", value: 0 }, count], weights: [1 - factor, factor] };
}
