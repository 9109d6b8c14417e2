import type { ContentionModel } from "../../scenario/model/model.js";
import { stepOf } from "../kernel.js";
import type { PathListener } from "../path-events.js";
import type { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { nobodyToLog, type Visit, VisitLog } from "../visit-log.js";
import { assembleContentionKernel } from "./assemble.js";
import { SingleTrees } from "./single.js";

/** The first requests of one path or, under `single`, of one tree after another. */
export function contentionLog(
  model: ContentionModel,
  streams: Streams,
  count: number,
  onEvent?: PathListener,
): Iterable<Visit> {
  if (!model.arrivals) throw nobodyToLog("tree.work", "these trees have lengths but no requests");
  const log = new VisitLog(model, count, onEvent);
  const nothing = new Recorders();
  if (model.access.mechanism === "single") {
    const trees = new SingleTrees(model, streams, nothing);
    trees.requests.log = log;
    return log.rows(() => {
      trees.play();
      return true;
    });
  }
  const kernel = assembleContentionKernel(model, streams, nothing);
  kernel.requests.log = log;
  return log.rows(() => stepOf(kernel));
}
