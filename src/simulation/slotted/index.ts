import { longRunMean } from "../../distributions/long-run-mean.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import { batchRemainder, withQueueTallied } from "../batch-remainder.js";
import { Controls } from "../controls/control.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import type { Simulator } from "../simulator.js";
import { slowBatches } from "../slow-batches.js";
import { latestEnd, runSteadyState } from "../steady-state.js";
import { shownPath } from "../step-table.js";
import { assembleSlotKernel } from "./assemble.js";
import { slottedFastKernel } from "./fast-path/index.js";
import { slottedHorizon } from "./horizon.js";
import { slottedLog } from "./log.js";
import { slottedSteps } from "./steps.js";

export const slotted: Simulator<SlottedModel> = {
  accepts: [
    ["fifo", "lifo", "random", "priority", "reservation", "custom"],
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "sessions", "classes"],
    ["capacity", "servers", "availability", "timeByClass"],
    ["batch", "batchTimeout", "startProbability", "timeByBatchSize"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  horizon: slottedHorizon,
  congestion(model) {
    const { availability } = model.server;
    const up = availability ? longRunMean(availability.transitions, (state) => availability.up[state]) : 1;
    return slowBatches(model, up) ?? batchRemainder(model);
  },
  replicate(model, replication, options) {
    const recorders = new Recorders(withQueueTallied(model));
    const streams = new Streams(replication);
    const scale = { integerValued: true, firstLength: slottedHorizon(model).firstLength };
    const { start } = replication;
    if (model.run.controls && !start) recorders.controls = new Controls();
    const fast = start
      ? undefined
      : slottedFastKernel(model, streams, recorders, options, latestEnd(replication, scale));
    const kernel = fast ?? assembleSlotKernel(model, streams, recorders, options).startedWith(start);
    return runSteadyState(kernel, recorders, replication, scale);
  },
  steps: slottedSteps,
  log: (model, seed, count, options) => slottedLog(model, new Streams(shownPath(seed)), count, options),
};
