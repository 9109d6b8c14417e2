import type { ContentionModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import type { Recorders } from "../recorders/recorders.js";
import { type SlotSource, slotArrivals } from "../slotted/arrivals/index.js";
import { Window } from "../window.js";
import type { Access } from "./access.js";
import { Channel, miniSlotsOf } from "./channel.js";
import { ContentionKernel } from "./kernel.js";
import { NodeList } from "./node-list.js";
import { OneTreeAtATime, type OneTreeParts } from "./one-tree.js";
import { EVERY_SLOT, Recurring } from "./recurring.js";
import { Requests } from "./requests.js";
import { RequestResolver, WorkResolver } from "./resolvers.js";
import { type Schedule, TreeQueue } from "./tree-queue.js";
import { TreeTallies } from "./tree-tallies.js";

const NO_ARRIVALS: SlotSource = { next: Infinity, count: 0, steps: 0, advance: () => undefined };

export function assemble(model: ContentionModel, streams: Streams, recorders: Recorders): ContentionKernel {
  const parts = treeParts(model, streams, recorders);
  const source = model.arrivals ? slotArrivals(model.arrivals, streams) : NO_ARRIVALS;
  return new ContentionKernel({ ...parts, source, access: accessOf(model, streams, parts) });
}

export function treeParts({ tree }: ContentionModel, streams: Streams, recorders: Recorders): OneTreeParts {
  const window = new Window();
  const requests = new Requests(new Channel(tree.branches, miniSlotsOf(tree.branches, streams)), recorders, window);
  return { requests, nodes: new NodeList(tree.order === "depth-first"), recorders, window };
}

function accessOf(model: ContentionModel, streams: Streams, parts: OneTreeParts): Access {
  const { access, tree } = model;
  if (access.mechanism === "gated" || access.mechanism === "free") {
    return new OneTreeAtATime(access.mechanism === "free", access.frame ?? { length: 1, distance: 1 }, parts);
  }
  const resolver = tree.work
    ? new WorkResolver(tree.work.map((spec, resolved) => streams.variates(`work ${resolved}`, spec)))
    : new RequestResolver(parts.requests, parts.nodes);
  return new TreeQueue(scheduleOf(model), resolver, new TreeTallies(parts.recorders, parts.window));
}

function scheduleOf({ access }: ContentionModel): Schedule {
  if (access.mechanism === "dynamic") return { contention: EVERY_SLOT, roots: EVERY_SLOT, run: access.s };
  if (access.mechanism === "static" && access.frame) {
    const { length, contention, arrival } = access.frame;
    return { contention: new Recurring(length, contention), roots: new Recurring(length, arrival), run: 0 };
  }
  if (access.mechanism === "static" && access.s !== undefined) {
    return { contention: EVERY_SLOT, roots: new Recurring(access.s + 1, [0]), run: 0 };
  }
  throw new Error(`${access.mechanism} access has no queue of trees`);
}
