import { ScenarioError } from "../../scenario/error.js";
import type { ContentionModel } from "../../scenario/model/model.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import type { Simulator } from "../simulator.js";
import { runSteadyState } from "../steady-state.js";
import { shownPath } from "../step-table.js";
import { assembleContentionKernel } from "./assemble.js";
import { contentionFastKernel } from "./fast-path/index.js";
import { contentionHorizon } from "./horizon.js";
import { contentionLog } from "./log.js";
import { replicateTrees, SingleTrees } from "./single.js";
import { channelSteps, treeSteps } from "./steps.js";

export const contention: Simulator<ContentionModel> = {
  accepts: [
    ["single", "gated", "free", "static", "dynamic"],
    ["independent", "modulated", "on-off", "dbmap", "renewal", "sessions"],
    ["frame", "breadthFirst", "givenWork"],
  ],
  horizon: contentionHorizon,
  replicate(model, replication) {
    const streams = new Streams(replication);
    const recorders = new Recorders(model);
    const horizon = simulatedHorizon(model);
    if (horizon.type !== "steady") return replicateTrees(model, streams, recorders, replication.length);
    const scale = { integerValued: true, firstLength: horizon.firstLength };
    const kernel =
      contentionFastKernel(model, streams, recorders) ?? assembleContentionKernel(model, streams, recorders);
    return runSteadyState(kernel, recorders, replication, scale);
  },
  steps(model, seed, count) {
    const streams = new Streams(shownPath(seed));
    const recorders = new Recorders(model);
    return simulatedHorizon(model).type === "steady"
      ? channelSteps(assembleContentionKernel(model, streams, recorders), count, model.arrivals !== undefined)
      : treeSteps(new SingleTrees(model, streams, recorders), count);
  },
  log(model, seed, count, { onEvent }) {
    simulatedHorizon(model);
    return contentionLog(model, new Streams(shownPath(seed)), count, onEvent);
  },
};

function simulatedHorizon(model: ContentionModel): ReturnType<typeof contentionHorizon> {
  const horizon = contentionHorizon(model);
  if (horizon.type !== "none") return horizon;
  throw new ScenarioError([{ key: "access.s", cause: horizon.reason, remedy: "Use an integer, or a frame." }]);
}
