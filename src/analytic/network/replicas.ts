/** From a station's traffic to the event model of one replica, and from that replica's figures to the station's. */
import { total } from "../../numerics/pmf/index.js";
import type { Quantity, Scalar } from "../../scenario/measures/measure.js";
import type { EventModel } from "../../scenario/model/model.js";
import { momentOf } from "../event/classes/figures.js";
import { weightedSum } from "../shared/values.js";
import type { Law, Solution, Value } from "../solver.js";

/** The measures that are summed over replicas. All others are pooled. */
const SUMMED = ["system", "queue", "serving", "orbit", "throughput", "batchRate"];

/**
 * One replica, at its share of these rates by class. `modulated` stands for arrivals of which only the rate is known,
 * since no method takes those for a renewal process. `in-turn` is Poisson traffic under round robin: a replica gets
 * every r-th customer, so its gaps are Erlang with r phases.
 */
export function withRates(
  model: EventModel,
  rates: Float64Array,
  replicas: number,
  process: "poisson" | "in-turn" | "modulated",
): EventModel {
  const { classes, group: _, ...rest } = model;
  const rate = total(rates) / replicas;
  const arrivals: Record<typeof process, EventModel["arrivals"]> = {
    poisson: { process: "poisson", rate },
    "in-turn": { process: "renewal", interarrival: { dist: "gamma", shape: replicas, mean: 1 / rate } },
    modulated: { process: "modulated", switching: [[0]], rates: [rate] },
  };
  return {
    ...rest,
    arrivals: arrivals[process],
    ...(classes && { classes: { names: classes.names, shares: Array.from(rates, (own) => own / total(rates)) } }),
  };
}

/** A measure of a network under its key in the event model, where solvers remember their laws by that key. */
export function inEventModel<Asked extends Quantity | Scalar>(model: EventModel, asked: Asked): Asked {
  const { name, class: classIndex, phase, trigger, work, within } = asked as Quantity & Scalar;
  const selectors = [
    model.classes?.names[classIndex ?? -1],
    phase,
    trigger && `trigger=${trigger}`,
    work && `work${work.relation}${work.size}`,
  ]
    .filter(Boolean)
    .join(",");
  const key = name + (selectors && `[${selectors}]`) + (within === undefined ? "" : `(${within})`);
  return { ...asked, key, station: undefined };
}

/** `sumOf` gives the law of a count over all replicas from that of one. Without it they may depend on each other. */
export function overReplicas(
  one: Solution | undefined,
  replicas: number,
  sumOf?: (law: Law) => Law,
): Solution | undefined {
  if (!one || replicas === 1) return one;
  const summed = (value: Value | undefined): Value | undefined => value && weightedSum([[replicas, value]]);
  return {
    cost: one.cost,
    law(quantity) {
      if (!SUMMED.includes(quantity.name)) return one.law?.(quantity);
      const law = sumOf && one.law?.(quantity);
      return law && sumOf?.(law);
    },
    moment(quantity, which) {
      if (!SUMMED.includes(quantity.name)) return one.moment?.(quantity, which);
      return which === "mean" || sumOf ? summed(momentOf(one, quantity, which)) : undefined;
    },
    autocorrelation: (quantity, lag) => one.autocorrelation?.(quantity, lag),
    scalar: (scalar) => (SUMMED.includes(scalar.name) ? summed(one.scalar?.(scalar)) : one.scalar?.(scalar)),
  };
}
