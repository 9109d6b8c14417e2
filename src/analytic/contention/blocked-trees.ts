/** The measures of trees and roots under static, dynamic and gated access. */

import { lazy } from "../../numerics/lazy.js";
import { convolveAbove, type Pmf, PmfSum, shiftPmf, total } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import { rounded } from "../shared/values.js";
import type { Law } from "../solver.js";
import { type ChannelResults, normalisedLaw, RELATIVE_ERROR } from "./results.js";
import type { RootType } from "./root-chain.js";
import type { AccessSchedule } from "./schedule.js";

export interface BlockedChannel {
  readonly schedule: AccessSchedule;
  readonly rootTypes: () => readonly RootType[];
  /** The law of the slots that the tree takes after a root of this type. */
  length(root: RootType): Pmf;
  /** A bound on the mass that truncation drops or misplaces. */
  readonly dropped: number;
  readonly limit: WorkLimit;
}

export function slotsPerRoot({ rootTypes }: BlockedChannel): number {
  return total(rootTypes().map(({ share, gap }) => share * gap));
}

/** The mixture of `law` over the root types. */
export function overRoots({ rootTypes, limit }: BlockedChannel, law: (root: RootType) => Pmf): Pmf {
  return rootTypes()
    .reduce((sum, root) => sum.addWeighted(law(root), root.share), new PmfSum(limit))
    .trimmed();
}

/** Static and dynamic access. The trees that count are those that join the tree queue: their root had a collision. */
export function queuedTrees(channel: BlockedChannel): ChannelResults {
  const { schedule, rootTypes, dropped, limit } = channel;
  const queued = (root: RootType): Pmf => channel.length(root).slice().fill(0, 0, 1);
  const lengths = lazy(() => overRoots(channel, queued));
  const gathered = (min: number, add: (sum: PmfSum, root: RootType, end: (k: number) => number) => void): Law => {
    const sum = new PmfSum(limit);
    for (const root of rootTypes()) add(sum, root, (k) => schedule.end(root.position, k));
    return normalisedLaw(sum.trimmed(), { min, dropped });
  };
  return {
    laws: {
      work: () => gathered(0, (sum, { backlog }) => sum.add(backlog)),
      treeLength: () => normalisedLaw(lengths(), { min: 1, dropped }),
      treeWait: () =>
        gathered(0, (sum, root, end) => {
          const collision = total(queued(root));
          for (const [work, mass] of root.backlog.entries()) sum.addOne(end(work + 1) - 1, mass * collision);
        }),
      treeDelay: () =>
        gathered(1, (sum, root, end) => {
          for (const [k, mass] of convolveAbove(root.backlog, queued(root), limit).entries()) sum.addOne(end(k), mass);
        }),
      treeSpan: () =>
        gathered(1, (sum, root, end) => {
          const slots = queued(root);
          limit.spend(20 * slots.length * root.backlog.length, "the span of a tree");
          for (const [work, mass] of root.backlog.entries())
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
        return normalisedLaw(slots, { min: 1, dropped: channel.dropped });
      },
    },
    scalars: { treeRate: () => rounded(trees() / slotsPerRoot(channel), RELATIVE_ERROR) },
  };
}
