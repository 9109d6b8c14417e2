import { distribution } from "../../distributions/index.js";
import { longRunMean } from "../../distributions/long-run-mean.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../add-up.js";
import { evaluate } from "../expression/formula.js";
import { combinedTransitions } from "./chains.js";
import { classCount } from "./classes.js";
import type { EventArrivals, EventModel, Model, SlottedArrivals, SlottedModel } from "./model.js";
import { traceRate } from "./trace.js";
import { specAt } from "./varying.js";

/**
 * The mean number of customers that arrive per slot or time unit; 0 for a chain and for `tree.work`. Where that depends
 * on the state (finite sources, `system`, `customer`), it is the rate into the empty system at the start.
 */
export function arrivalRate(model: Model): number {
  if (model.kind === "chain") return 0;
  if (model.kind === "event" || model.kind === "network")
    return model.arrivals.process === "per-class" ? addUp(classRates(model)) : customerRate(model);
  return model.arrivals ? slottedRate(model.arrivals) : 0;
}

/** As `arrivalRate`, for each class. A model without classes has one entry. */
export function classRates(model: Pick<EventModel, "arrivals" | "group" | "classes">): number[] {
  const { arrivals } = model;
  if (arrivals.process === "per-class") return arrivals.streams.map(customerRate);
  return splitByClass(customerRate(model), model);
}

export function slottedClassRates(model: Pick<SlottedModel, "arrivals" | "classes">): number[] {
  const { arrivals } = model;
  if (arrivals.process === "per-class") return arrivals.counts.map(mean);
  if (arrivals.process !== "joint") return splitByClass(slottedRate(arrivals), model);
  const { values, probabilities } = arrivals;
  return values[0].map((_, index) => addUp(values.map((counts, row) => counts[index] * probabilities[row])));
}

/** Splits the rate of one process by the shares of the classes, or by their rows in a trace. */
function splitByClass(rate: number, model: Pick<EventModel | SlottedModel, "arrivals" | "classes">): number[] {
  const { arrivals, classes } = model;
  if (arrivals.process !== "trace" || !arrivals.classes) return (classes?.shares ?? [1]).map((share) => share * rate);
  const rows = new Array<number>(classCount(model)).fill(0);
  for (const classIndex of arrivals.classes) rows[classIndex]++;
  return rows.map((count) => count && (count / arrivals.times.length) * rate);
}

function customerRate({ arrivals, group }: Pick<EventModel, "arrivals" | "group">): number {
  return eventRate(arrivals) * (group ? mean(group) : 1);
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
    case "per-class":
      return addUp(arrivals.streams.map((stream) => eventRate(stream.arrivals)));
    case "trace":
      return traceRate(arrivals);
  }
}

function mean(spec: DistributionSpec): number {
  return distribution(spec).mean;
}
