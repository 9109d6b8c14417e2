import type { Pmf } from "../../../numerics/pmf/index.js";
import type { ArrivalCounts } from "./counts.js";
import { type ClassGroup, classesWhere, type SingleQueue } from "./queue.js";

/** Who is served before a tagged customer, besides the one in service. */
export interface Precedence {
  /** The classes whose earlier arrivals stay in front. */
  readonly earlier: ClassGroup;
  /** Those of its own slot who are in front. */
  readonly ahead: Pmf;
  /** The classes whose later arrivals overtake it. */
  readonly later: ClassGroup;
}

/** Under `lifo` those behind in the slot go first; by symmetry their number has the law of those in front. */
export function precedence(
  order: "fifo" | "lifo" | "priority",
  tagged: number | undefined,
  queue: SingleQueue,
  counts: ArrivalCounts,
): Precedence {
  const all = classesWhere(queue);
  if (order === "lifo") return { earlier: [], ahead: counts.ahead(tagged), later: all };
  if (order === "fifo" || tagged === undefined) return { earlier: all, ahead: counts.ahead(tagged), later: [] };
  return { earlier: all.slice(0, tagged + 1), ahead: counts.aheadByPriority(tagged), later: all.slice(0, tagged) };
}
