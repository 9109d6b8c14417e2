/** Enters slotted arrivals in `CustomerEpochs`, a block at a time, for the slotted and the contention fast path. */
import { IndependentSource } from "../slotted/arrivals/independent.js";
import type { SlotSource } from "../slotted/arrivals/source.js";
import { type CustomerEpochs, writeArrivals } from "./epochs.js";

/** The number of customers handled in one go: few enough to stay in the processor's cache. */
const BLOCK = 1024;

/** Is told of the arrivals of each slot while the source still stands at that slot. */
export interface ArrivalListener {
  admit(slot: number, count: number): void;
}

/** Enters about a block of arrivals in `epochs`, none of them after `until`. */
export function receiveBlock(
  epochs: CustomerEpochs,
  source: SlotSource,
  until: number,
  listener?: ArrivalListener,
): void {
  if (source instanceof IndependentSource && !listener) {
    receiveDrawn(epochs, source, until);
    return;
  }
  for (const full = epochs.arrived + BLOCK; epochs.arrived < full && source.next <= until; source.advance()) {
    epochs.arrive(source.next, source.count);
    listener?.admit(source.next, source.count);
  }
}

/** Enters as many slots as `source` has drawn ahead, up to `until`. */
function receiveDrawn(epochs: CustomerEpochs, source: IndependentSource, until: number): void {
  epochs.reserve(source.count + BLOCK);
  const { gaps, counts } = source;
  gaps.ready();
  counts.ready();
  const { arrivals, lastEntry } = epochs;
  const gapBlock = gaps.block;
  const countBlock = counts.block;
  let { next, count } = source;
  let { left } = gaps;
  let entry = epochs.arrived;
  while (left > 0 && next <= until && entry + count <= lastEntry) {
    entry = writeArrivals(arrivals, entry, next, count);
    next += gapBlock[--left];
    count = countBlock[left];
  }
  arrivals[entry] = Infinity;
  epochs.arrived = entry;
  gaps.left = left;
  counts.left = left;
  source.next = next;
  source.count = count;
}
