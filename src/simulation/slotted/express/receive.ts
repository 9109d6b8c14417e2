import { enter, type Ledger } from "../../ledger.js";
import { IndependentSource } from "../arrivals/independent.js";
import type { SlotSource } from "../arrivals/source.js";

/** Customers handled in one go: few enough to stay in the processor's cache. */
const BLOCK = 1024;

/** Hears of each slot's arrivals while the source stands at that slot. */
export interface Greeter {
  admit(slot: number, count: number): void;
}

/** Enters about a block of arrivals in the ledger, none of them after `until`. */
export function receiveBlock(ledger: Ledger, source: SlotSource, until: number, greeter?: Greeter): void {
  if (source instanceof IndependentSource && !greeter) {
    receiveDrawn(ledger, source, until);
    return;
  }
  for (const full = ledger.arrived + BLOCK; ledger.arrived < full && source.next <= until; source.advance()) {
    ledger.arrive(source.next, source.count);
    greeter?.admit(source.next, source.count);
  }
}

/** Enters as many slots as `source` has drawn ahead, up to `until`. */
function receiveDrawn(ledger: Ledger, source: IndependentSource, until: number): void {
  ledger.reserve(source.count + BLOCK);
  const { gaps, counts } = source;
  gaps.ready();
  counts.ready();
  const { arrivals, room } = ledger;
  const gapBlock = gaps.block;
  const countBlock = counts.block;
  let { next, count } = source;
  let { left } = gaps;
  let entry = ledger.arrived;
  while (left > 0 && next <= until && entry + count <= room) {
    entry = enter(arrivals, entry, next, count);
    next += gapBlock[--left];
    count = countBlock[left];
  }
  arrivals[entry] = Infinity;
  ledger.arrived = entry;
  gaps.left = left;
  counts.left = left;
  source.next = next;
  source.count = count;
}
