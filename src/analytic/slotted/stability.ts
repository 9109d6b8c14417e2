import { distribution } from "../../distributions/index.js";
import { longRun } from "../../numerics/markov/gth.js";
import { dot, fromRows } from "../../numerics/matrix.js";
import { total } from "../../numerics/pmf/index.js";
import { WorkLimit } from "../../numerics/work-limit.js";
import { arrivalRate, slottedClassRates } from "../../scenario/model/arrival-rate.js";
import { isByClass } from "../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import type { Availability, SlottedModel } from "../../scenario/model/model.js";
import { stabilityAt } from "../shared/load.js";
import type { StabilityRule } from "../solver.js";
import { backlogBound } from "./backlog.js";
import { timesByClass } from "./class-times.js";

/** The work offered per slot, over what all servers do with full batches in the slots when they are available. */
export function slottedLoad(model: SlottedModel): number {
  const { count, time, batch, availability } = model.server;
  const rates = isByClass(time) ? slottedClassRates(model) : [arrivalRate(model)];
  const times = timesByClass(model);
  const work = total(rates.map((rate, index) => rate && rate * distribution(times[index]).mean));
  return work / ((batch?.max ?? 1) * count * upFraction(availability));
}

export const slottedStability: StabilityRule<SlottedModel> = {
  accepts: [
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "sessions", "classes"],
    [...SIZE_BLIND, "capacity", "servers", "availability", "timeByClass"],
    ["batch", "timeByBatchSize", "batchTimeout", "startProbability"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  judge(model) {
    const up = upFraction(model.server.availability);
    if (up === 0)
      return {
        load: null,
        stable: false,
        reason: "the server is never available in the long run, so nobody leaves and the load is infinite",
      };
    const load = slottedLoad(model);
    if (model.queue.capacity !== undefined) return { load, stable: true };
    return stabilityAt(load, () => backlogBound(model, up) < Infinity);
  },
};

/** The long-run share of slots in each state of the server availability. */
export function availabilityStates({ transitions }: Availability): Float64Array {
  return longRun(fromRows(transitions), new WorkLimit());
}

export function upFraction(availability: Availability | undefined): number {
  return availability ? dot(availabilityStates(availability), availability.up) : 1;
}
