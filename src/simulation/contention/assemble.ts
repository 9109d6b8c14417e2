/** Builds the general contention kernel from the parts that the model calls for. */
import type { ContentionModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import type { Recorders } from "../recorders/recorders.js";
import { type SlotSource, slotArrivals } from "../slotted/arrivals/index.js";
import { MeasurementWindow } from "../window.js";
import type { AccessMechanism } from "./access.js";
import { ContentionChannel, miniSlotsOf } from "./channel.js";
import { ContentionKernel } from "./kernel.js";
import { NodeList } from "./node-list.js";
import { OneTreeAtATime, type OneTreeParts } from "./one-tree.js";
import { EVERY_SLOT, PeriodicSlots } from "./periodic-slots.js";
import { RequestTracker } from "./requests.js";
import { RequestResolver, WorkResolver } from "./resolvers.js";
import { dynamicRoots, fixedRoots, type RootSchedule, TreeQueue } from "./tree-queue.js";
import { TreeTallies } from "./tree-tallies.js";

const NO_FRAME = { length: 1, distance: 1 };
const NO_ARRIVALS: SlotSource = { next: Infinity, count: 0, steps: 0, advance: () => undefined };

export function assembleContentionKernel(
  model: ContentionModel,
  streams: Streams,
  recorders: Recorders,
): ContentionKernel {
  const parts = treeParts(model, streams, recorders);
  const source = model.arrivals ? slotArrivals(model.arrivals, streams) : NO_ARRIVALS;
  return new ContentionKernel({ ...parts, source, access: accessOf(model, streams, parts) });
}

export function treeParts({ tree }: ContentionModel, streams: Streams, recorders: Recorders): OneTreeParts {
  const window = new MeasurementWindow();
  const requests = new RequestTracker(
    new ContentionChannel(tree.branches, miniSlotsOf(tree.branches, streams)),
    recorders,
    window,
  );
  return { requests, nodes: new NodeList(tree.order === "depth-first"), recorders, window };
}

function accessOf(model: ContentionModel, streams: Streams, parts: OneTreeParts): AccessMechanism {
  const { access, tree } = model;
  if (access.mechanism === "gated" || access.mechanism === "free") {
    return new OneTreeAtATime(access.mechanism === "free", access.frame ?? NO_FRAME, parts);
  }
  const resolver = tree.work
    ? new WorkResolver(tree.work.map((spec, resolved) => streams.variates(`work ${resolved}`, spec)))
    : new RequestResolver(parts.requests, parts.nodes);
  return new TreeQueue(scheduleOf(model), resolver, new TreeTallies(parts.recorders, parts.window));
}

function scheduleOf({ access }: ContentionModel): RootSchedule {
  if (access.mechanism === "dynamic") return dynamicRoots(access.s, access.frame ?? NO_FRAME);
  if (access.mechanism === "static" && access.frame) {
    const { length, contention, arrival } = access.frame;
    return fixedRoots(new PeriodicSlots(length, contention), new PeriodicSlots(length, arrival));
  }
  if (access.mechanism === "static" && access.s !== undefined) {
    return fixedRoots(EVERY_SLOT, new PeriodicSlots(access.s + 1, [0]));
  }
  throw new Error(`${access.mechanism} access has no queue of trees`);
}
