/** The measures of trees and roots under static, dynamic and gated access. */

import { lazy } from "../../numerics/lazy.js";
import { convolveAbove, type Pmf, PmfSum, shiftPmf, total } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import { rounded } from "../shared/values.js";
import type { Law } from "../solver.js";
import { type ChannelResults, normalised, RELATIVE_ERROR } from "./results.js";
import type { Opening } from "./roots.js";
import type { Schedule } from "./schedule.js";

export interface BlockedChannel {
  readonly schedule: Schedule;
  readonly openings: () => readonly Opening[];
  /** The law of the slots that the tree takes after a root of this type. */
  length(opening: Opening): Pmf;
  /** A bound on the mass that truncation drops or misplaces. */
  readonly dropped: number;
  readonly limit: WorkLimit;
}

export function slotsPerRoot({ openings }: BlockedChannel): number {
  return total(openings().map(({ share, gap }) => share * gap));
}

/** The mixture of `law` over the root types. */
export function overRoots(
  { openings, limit }: Pick<BlockedChannel, "openings" | "limit">,
  law: (opening: Opening) => Pmf,
): Pmf {
  return openings()
    .reduce((sum, opening) => sum.addWeighted(law(opening), opening.share), new PmfSum(limit))
    .trimmed();
}

/** Static and dynamic access. The trees that count are those that join the tree queue: their root had a collision. */
export function queuedTrees(channel: BlockedChannel): ChannelResults {
  const { schedule, openings, dropped, limit } = channel;
  const queued = (opening: Opening): Pmf => channel.length(opening).slice().fill(0, 0, 1);
  const lengths = lazy(() => overRoots(channel, queued));
  const gathered = (min: number, add: (sum: PmfSum, opening: Opening, end: (k: number) => number) => void): Law => {
    const sum = new PmfSum(limit);
    for (const opening of openings()) add(sum, opening, (k) => schedule.end(opening.position, k));
    return normalised(sum.trimmed(), { min, dropped });
  };
  return {
    laws: {
      work: () => gathered(0, (sum, { backlog }) => sum.add(backlog)),
      treeLength: () => normalised(lengths(), { min: 1, dropped }),
      treeWait: () =>
        gathered(0, (sum, opening, end) => {
          const collision = total(queued(opening));
          for (const [work, mass] of opening.backlog.entries()) sum.addOne(end(work + 1) - 1, mass * collision);
        }),
      treeDelay: () =>
        gathered(1, (sum, opening, end) => {
          for (const [k, mass] of convolveAbove(opening.backlog, queued(opening), limit).entries())
            sum.addOne(end(k), mass);
        }),
      treeSpan: () =>
        gathered(1, (sum, opening, end) => {
          const slots = queued(opening);
          limit.spend(20 * slots.length * opening.backlog.length, "the span of a tree");
          for (const [work, mass] of opening.backlog.entries())
            for (let k = 1; k < slots.length; k++) sum.addOne(end(work + k) - end(work + 1) + 1, mass * slots[k]);
        }),
    },
    scalars: { treeRate: () => rounded(total(lengths()) / slotsPerRoot(channel), RELATIVE_ERROR) },
  };
}

/** Gated access. The trees that count are those whose root is not empty, and their length includes the root. */
export function gatedTrees(channel: BlockedChannel, atGate: () => Pmf): ChannelResults {
  const trees = (): number => total(atGate().subarray(1));
  return {
    laws: {
      treeLength: () => {
        const after = overRoots(channel, channel.length);
        const slots = shiftPmf(after, 1);
        slots[1] = Math.max(0, trees() - total(after.subarray(1)));
        return normalised(slots, { min: 1, dropped: channel.dropped });
      },
    },
    scalars: { treeRate: () => rounded(trees() / slotsPerRoot(channel), RELATIVE_ERROR) },
  };
}
