import type { SlottedModel } from "../../scenario/model/model.js";
import type { Simulator } from "../kernel.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { latestEnd, runSteadyState } from "../steady-state.js";
import { assembleSlotKernel } from "./assemble.js";
import { assembleSlottedFastKernel, suitsFastPath } from "./fast-path/index.js";
import { slottedHorizon } from "./horizon.js";
import { slottedSteps } from "./steps.js";

export const slotted: Simulator<SlottedModel> = {
  horizon: slottedHorizon,
  replicate(model, replication, options) {
    const recorders = new Recorders(model);
    const streams = new Streams(replication);
    const scale = { integerValued: true, firstLength: slottedHorizon(model).firstLength };
    const kernel = suitsFastPath(model, recorders)
      ? assembleSlottedFastKernel(model, streams, recorders, options, latestEnd(replication, scale))
      : assembleSlotKernel(model, streams, recorders, options);
    return runSteadyState(kernel, recorders, replication, scale);
  },
  steps: slottedSteps,
};
