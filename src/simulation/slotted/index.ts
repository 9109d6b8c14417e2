import type { SlottedModel } from "../../scenario/model/model.js";
import type { Simulator } from "../kernel.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { latestEnd, runSteady } from "../steady.js";
import { assemble } from "./assemble.js";
import { assembleExpress, suitsExpress } from "./express/index.js";
import { slottedHorizon } from "./horizon.js";
import { slottedSteps } from "./steps.js";

export const slotted: Simulator<SlottedModel> = {
  horizon: slottedHorizon,
  replicate(model, replication, options) {
    const recorders = new Recorders(model);
    const streams = new Streams(replication);
    const scale = { whole: true, firstLength: slottedHorizon(model).firstLength };
    const kernel = suitsExpress(model, recorders)
      ? assembleExpress(model, streams, recorders, options, latestEnd(replication, scale))
      : assemble(model, streams, recorders, options);
    return runSteady(kernel, recorders, replication, scale);
  },
  steps: slottedSteps,
};
