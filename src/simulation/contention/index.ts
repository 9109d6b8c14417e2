import { ScenarioError } from "../../scenario/error.js";
import type { ContentionModel } from "../../scenario/model/model.js";
import type { Simulator } from "../kernel.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { runSteady } from "../steady.js";
import { assemble } from "./assemble.js";
import { expressKernel } from "./express/index.js";
import { contentionHorizon } from "./horizon.js";
import { replicateTrees, SingleTrees } from "./single.js";
import { channelSteps, treeSteps } from "./steps.js";

export const contention: Simulator<ContentionModel> = {
  horizon: contentionHorizon,
  replicate(model, replication) {
    const streams = new Streams(replication);
    const recorders = new Recorders(model);
    const horizon = playable(model);
    if (horizon.type !== "steady") return replicateTrees(model, streams, recorders, replication.length);
    const scale = { whole: true, firstLength: horizon.firstLength };
    const kernel = expressKernel(model, streams, recorders) ?? assemble(model, streams, recorders);
    return runSteady(kernel, recorders, replication, scale);
  },
  steps(model, seed, count) {
    const streams = new Streams({ seed, stage: "steps", index: 0 });
    const recorders = new Recorders(model);
    return playable(model).type === "steady"
      ? channelSteps(assemble(model, streams, recorders), count, model.arrivals !== undefined)
      : treeSteps(new SingleTrees(model, streams, recorders), count);
  },
};

function playable(model: ContentionModel): ReturnType<typeof contentionHorizon> {
  const horizon = contentionHorizon(model);
  if (horizon.type !== "none") return horizon;
  throw new ScenarioError([{ key: "access.s", cause: horizon.reason, remedy: "Use a whole number, or a frame." }]);
}
