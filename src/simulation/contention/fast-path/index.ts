import { type Accepting, accepts } from "../../../scenario/model/features.js";
import type { ContentionModel } from "../../../scenario/model/model.js";
import type { Kernel } from "../../kernel.js";
import type { Streams } from "../../random/streams.js";
import type { Recorders } from "../../recorders/recorders.js";
import { slotArrivals } from "../../slotted/arrivals/index.js";
import { miniSlotsOf } from "../channel.js";
import { PeriodicSlots } from "../periodic-slots.js";
import { ContentionFastKernel, type ContentionFastParts } from "./kernel.js";
import { BlockedTree } from "./tree.js";

const FAST_PATH: Accepting = {
  accepts: [
    ["static", "frame", "breadthFirst"],
    ["independent", "modulated", "on-off", "dbmap", "renewal", "sessions"],
  ],
};
const MEASURED = ["system", "wait", "delay", "throughput", "utilisation", "capacity"];
/** The fast path loops over every mini-slot and lists the slots of a frame, so it is used only up to these sizes. */
const MOST_BRANCHES = 16;
const LONGEST_FRAME = 1024;

/** Undefined unless the fast path handles the model and its measures. */
export function contentionFastKernel(
  model: ContentionModel,
  streams: Streams,
  recorders: Recorders,
): Kernel | undefined {
  if (!accepts(FAST_PATH, model)) return undefined;
  const { arrivals, tree } = model;
  const slots = slotsOf(model);
  if (!slots || !arrivals || tree.branches > MOST_BRANCHES) return undefined;
  if (!recorders.keys.every((key) => MEASURED.includes(key)) || recorders.needsSequences("wait", "delay"))
    return undefined;
  return new ContentionFastKernel({
    ...slots,
    source: slotArrivals(arrivals, streams),
    tree: new BlockedTree(tree.branches, tree.order === "depth-first", miniSlotsOf(tree.branches, streams)),
    recorders,
  });
}

function slotsOf({ access }: ContentionModel): Pick<ContentionFastParts, "roots" | "resolution"> | undefined {
  if (access.mechanism !== "static") return undefined;
  if (access.frame) {
    const { length, contention, arrival } = access.frame;
    const roots = new Set(arrival);
    const others = contention.filter((position) => !roots.has(position));
    return { roots: new PeriodicSlots(length, arrival), resolution: new PeriodicSlots(length, others) };
  }
  const { s = Infinity } = access;
  if (s >= LONGEST_FRAME) return undefined;
  const others = Array.from({ length: s }, (_, position) => position + 1);
  return { roots: new PeriodicSlots(s + 1, [0]), resolution: new PeriodicSlots(s + 1, others) };
}
