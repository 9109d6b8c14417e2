import type { SlottedModel } from "../../scenario/model/model.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import type { Simulator } from "../simulator.js";
import { latestEnd, runSteadyState } from "../steady-state.js";
import { assembleSlotKernel } from "./assemble.js";
import { slottedFastKernel } from "./fast-path/index.js";
import { slottedHorizon } from "./horizon.js";
import { slottedSteps } from "./steps.js";

export const slotted: Simulator<SlottedModel> = {
  accepts: [
    ["fifo", "lifo", "random", "priority", "reservation", "custom"],
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "sessions", "classes"],
    ["capacity", "servers", "availability"],
    ["batch", "batchTimeout", "startProbability", "timeByBatchSize"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  horizon: slottedHorizon,
  replicate(model, replication, options) {
    const recorders = new Recorders(model);
    const streams = new Streams(replication);
    const scale = { integerValued: true, firstLength: slottedHorizon(model).firstLength };
    const kernel =
      slottedFastKernel(model, streams, recorders, options, latestEnd(replication, scale)) ??
      assembleSlotKernel(model, streams, recorders, options);
    return runSteadyState(kernel, recorders, replication, scale);
  },
  steps: slottedSteps,
};
