/** Approximations and bounds of the mean wait in GI/GI/1 and GI/GI/c, and simpler models of a gate with N stations. */
import { lazyBy } from "../../../numerics/lazy.js";
import type { Measure } from "../../../scenario/measures/measure.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { figureOf } from "../../shared/reading.js";
import type { Approximation, Approximator } from "../../solver.js";
import { solutionBy } from "../../solver.js";
import { erlangC } from "../markov/erlang-formulas.js";
import { finiteCapacity } from "../mg1/mg1k.js";
import { gapOf, serviceTimeOf } from "../shared/inputs.js";

/** Kingman (1961) and Daley (1977) for one server; for several, Allen and Cunneen (Allen 1978). */
export const twoMoments: Approximator<EventModel> = {
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "servers"],
  approximate(model) {
    const [gap, service] = [gapOf(model), serviceTimeOf(model)];
    if (!gap || !service) return undefined;
    const servers = model.server.count;
    const load = service.mean / (servers * gap.mean);
    const [ofGap, ofService] = [gap, service].map(({ mean, variance }) => variance / mean ** 2);
    const scale = service.mean / (2 * servers * (1 - load));
    const value = erlangC(servers, servers * load) * (ofGap + ofService) * scale;
    const waits: Approximation[] =
      servers > 1
        ? [{ value, kind: "approximation", method: "Allen-Cunneen" }]
        : [
            { value, kind: "approximation", method: "Kingman" },
            { value: ((2 - load) * ofGap + load * ofService) * scale, kind: "upper-bound", method: "Daley" },
          ];
    return fromMeanWait(waits, 1 / gap.mean, service.mean);
  },
};

/** As periodic sources grow in number, their mean wait rises to that of M/D/1. */
export const poissonForPeriodic: Approximator<EventModel> = {
  accepts: ["periodic", "classes", SIZE_BLIND],
  approximate(model) {
    const { arrivals } = model;
    const service = serviceTimeOf(model);
    if (arrivals.process !== "periodic" || service?.variance !== 0) return undefined;
    const rate = arrivals.sources / arrivals.period;
    const load = rate * service.mean;
    const value = (load * service.mean) / (2 * (1 - load));
    return fromMeanWait([{ value, kind: "upper-bound", method: "M/D/1" }], rate, service.mean);
  },
};

/** Repairman models in which stations at the gate, or all stations, keep sending (van den Broek 2001). */
export const simplerGates: Approximator<EventModel> = {
  accepts: [
    ["finite", "classes", ...SIZE_BLIND],
    ["capacity", "balking"],
    ["batch", "timeByBatchSize", "batchTimeout"],
  ],
  approximate(model, _exact, limit) {
    const { arrivals } = model;
    if (arrivals.process !== "finite" || arrivals.excluding !== "system" || !model.server.batch) return undefined;
    const solutionFor = lazyBy((excluding: "serving" | "nobody") =>
      solutionBy(finiteCapacity, { ...model, arrivals: { ...arrivals, excluding } }, limit),
    );
    return (measure) => {
      if (!("quantity" in measure) || !["atGate", "leftBehind"].includes(measure.quantity.name)) return [];
      if (measure.type === "quantile") return [];
      return (["serving", "nobody"] as const).flatMap((excluding): Approximation[] => {
        const solution = solutionFor(excluding);
        const law = typeof solution === "object" ? solution.law?.(measure.quantity) : undefined;
        const value = figureOf(law, measure)?.value;
        return value === undefined ? [] : [{ value, kind: "approximation", method: `excluding: ${excluding}` }];
      });
    };
  },
};

/** The other means follow by Little's law. */
function fromMeanWait(
  waits: readonly Approximation[],
  rate: number,
  service: number,
): (measure: Measure) => Approximation[] {
  const linear = new Map([
    ["wait", [1, 0]],
    ["delay", [1, service]],
    ["queue", [rate, 0]],
    ["system", [rate, rate * service]],
  ]);
  return (measure) => {
    const terms = measure.type === "mean" ? linear.get(measure.quantity.key) : undefined;
    return terms ? waits.map((wait) => ({ ...wait, value: terms[0] * wait.value + terms[1] })) : [];
  };
}
