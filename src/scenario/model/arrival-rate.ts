import { distribution } from "../../distributions/index.js";
import { longRunMean } from "../../distributions/long-run-mean.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { evaluate } from "../expression/formula.js";
import { addUp } from "../range.js";
import { combinedTransitions } from "./chains.js";
import type { EventArrivals, Model, SlottedArrivals } from "./model.js";
import { traceRate } from "./trace.js";
import { specAt } from "./varying.js";

/**
 * The mean number of customers that arrive per slot or time unit; 0 for a chain and for `tree.work`. Where that depends
 * on the state (finite sources, `system`, `customer`), it is the rate into the empty system at the start.
 */
export function arrivalRate(model: Model): number {
  if (model.kind === "chain") return 0;
  if (model.kind === "event") return eventRate(model.arrivals) * (model.group ? mean(model.group) : 1);
  return model.arrivals ? slottedRate(model.arrivals) : 0;
}

export function slottedRate(arrivals: SlottedArrivals): number {
  switch (arrivals.process) {
    case "independent":
      return mean(arrivals.count);
    case "per-class":
      return addUp(arrivals.counts.map(mean));
    case "joint":
      return addUp(arrivals.values.map((counts, row) => addUp(counts) * arrivals.probabilities[row]));
    case "modulated":
      return longRunMean(arrivals.transitions, (state) => mean(arrivals.counts[state]));
    case "on-off":
      return arrivals.rate;
    case "dbmap":
      return longRunMean(combinedTransitions(arrivals.matrices), (state) =>
        addUp(arrivals.matrices.map((matrix, count) => count * addUp(matrix[state]))),
      );
    case "renewal":
      return 1 / mean(arrivals.interarrival);
    case "sessions":
      return addUp(arrivals.types.map((type) => mean(type.starts) * mean(type.length) * mean(type.bandwidth)));
    case "trace":
      return traceRate(arrivals);
  }
}

/** The rate of arrival instants: a group of customers counts as one arrival. */
export function eventRate(arrivals: EventArrivals): number {
  switch (arrivals.process) {
    case "renewal":
      return 1 / mean(specAt(arrivals.interarrival, { customer: 0 }));
    case "poisson":
      return evaluate(arrivals.rate, () => 0);
    case "modulated":
      return longRunMean(arrivals.switching, (state) => arrivals.rates[state]);
    case "finite":
      return arrivals.sources / mean(arrivals.idle);
    case "periodic":
      return arrivals.sources / arrivals.period;
    case "trace":
      return traceRate(arrivals);
  }
}

function mean(spec: DistributionSpec): number {
  return distribution(spec).mean;
}
