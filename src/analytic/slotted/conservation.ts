/** What holds in every stable slotted queue, whatever its arrivals and order of service. */

import { dot, fromRows, timesVector } from "../../numerics/matrix.js";
import { Unsolved } from "../../numerics/work-limit.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import { isByClass } from "../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import { type Accepting, accepts } from "../../scenario/model/features.js";
import type { Availability, SlottedModel } from "../../scenario/model/model.js";
import { constantLaw } from "../shared/laws.js";
import { EXACT_ONE, EXACT_ZERO, rounded } from "../shared/values.js";
import type { Solver, Value } from "../solver.js";
import { durationsByClass } from "./class-times.js";
import { availabilityStates, slottedLoad, slottedStability } from "./stability.js";

/** With these features alone, a customer starts at once if a server is free. */
const PLAIN: Accepting = { accepts: ["independent", "renewal", "classes", SIZE_BLIND, "servers"] };

const ONLY_MEANS =
  "with server.time by class, only the means at a plain single server are solved, unless the classes are drawn by shares and the discipline ignores them";

export const slottedConservation: Solver<SlottedModel> = {
  method: "conservation of customers and work",
  wellConditioned: true,
  accepts: [
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "sessions", "classes"],
    [...SIZE_BLIND, "capacity", "servers", "availability", "timeByClass"],
    ["batch", "timeByBatchSize", "batchTimeout", "startProbability"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  solve: (model) => ({
    cost: 1,
    law({ name, phase }) {
      if (phase || !isHandedOver(model)) return undefined;
      const { count } = model.server;
      const delay = Math.round(count / arrivalRate(model));
      const value = { wait: 0, queue: 0, delay, system: count, serving: count }[name];
      return value === undefined ? undefined : constantLaw(value);
    },
    whyNot: () => (isByClass(model.server.time) ? ONLY_MEANS : undefined),
    scalar({ name }) {
      const { availability } = model.server;
      if (name === "lineCorrelation") return availability && lineCorrelation(availability);
      if (model.queue.capacity !== undefined) return undefined;
      if (name === "loss") return EXACT_ZERO;
      if (name === "throughput") return rounded(arrivalRate(model));
      return name === "utilisation" && durationsByClass(model) ? rounded(slottedLoad(model)) : undefined;
    },
  }),
};

/** Whether evenly spaced arrivals meet a load of exactly 1, so that each takes the place of a customer who leaves. */
function isHandedOver(model: SlottedModel): boolean {
  return accepts(PLAIN, model) && slottedStability.judge(model).critical === true;
}

/** Arrivals need a waiting place for the rest of their slot, so without one the system stays empty. */
export const zeroCapacity: Solver<SlottedModel> = {
  method: "no waiting place",
  accepts: slottedConservation.accepts,
  solve({ queue }) {
    if (queue.capacity !== 0) return undefined;
    const shares: Record<string, Value> = {
      loss: EXACT_ONE,
      asleep: EXACT_ONE,
      throughput: EXACT_ZERO,
      utilisation: EXACT_ZERO,
      answeredWithin: EXACT_ZERO,
    };
    return {
      cost: 1,
      law: ({ name, phase = "empty" }) =>
        phase === "empty" && ["system", "queue", "serving"].includes(name) ? constantLaw(0) : undefined,
      scalar: ({ name }) => shares[name],
    };
  },
};

/** The correlation of the state number of the server's availability in consecutive slots. */
function lineCorrelation(availability: Availability): Value {
  const states = availabilityStates(availability);
  const mean = dot(states, [...states.keys()]);
  const offsets = states.map((_, state) => state - mean);
  const weighted = offsets.map((offset, state) => states[state] * offset);
  const variance = dot(weighted, offsets);
  if (variance === 0) throw new Unsolved("the server availability ends up in a single state, so it has no correlation");
  const covariance = dot(weighted, timesVector(fromRows(availability.transitions), offsets));
  return { value: covariance / variance, error: 1e-14 * states.length };
}
