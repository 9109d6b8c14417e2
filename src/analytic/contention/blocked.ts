/** Blocked access (static, dynamic and gated): no request joins a tree after its root. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { lazy, lazyBy } from "../../numerics/lazy.js";
import { AT_ZERO, NEGLIGIBLE_MASS, pmfMoment, total } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import { slottedRate } from "../../scenario/model/arrival-rate.js";
import type { ContentionModel, SlottedArrivals } from "../../scenario/model/model.js";
import { rounded } from "../shared/values.js";
import { blockedRequests } from "./blocked-requests.js";
import { type BlockedChannel, gatedTrees, overRoots, queuedTrees, slotsPerRoot } from "./blocked-trees.js";
import { neverCollides } from "./drift.js";
import { type ChannelResults, DROPPED, normalisedLaw, RELATIVE_ERROR } from "./results.js";
import { type RootChain, rootTypesOf } from "./root-chain.js";
import { type AccessSchedule, type ChannelAccess, longestGap, scheduleOf } from "./schedule.js";
import { type CountMatrix, type PhasedTraffic, sumOverPhases } from "./traffic.js";
import { cutOffsUpTo } from "./tree/cut-offs.js";
import { BlockedTrees } from "./tree/index.js";

/** The stationary probability that may lie at the edge of the truncated chain of the roots. */
const EDGE = 1e-22;

export function blockedAccess(
  arrivals: SlottedArrivals,
  traffic: PhasedTraffic,
  tree: ContentionModel["tree"],
  access: ChannelAccess,
  limit: WorkLimit,
): ChannelResults {
  const schedule = scheduleOf(access);
  const rate = slottedRate(arrivals);
  const cutOffs = schedule.queued ? cutOffsUpTo(traffic.marginal(longestGap(schedule, Infinity))) : undefined;
  const trees = new BlockedTrees(tree, limit, cutOffs);
  const lengths = (gap: number, rarity: number): CountMatrix =>
    traffic
      .over(gap)
      .map((counts) =>
        counts.map((count) => trees.length({ count, poisson: traffic.poisson && traffic.poisson * gap }, rarity)),
      );
  const dropped = neverCollides(arrivals, access, limit) ? 0 : DROPPED;
  const channel = channelOf(schedule, traffic.phaseIn(schedule.first), lengths, dropped, limit);
  const atGate = lazy(() => overRoots(channel, ({ gap, phase }) => sumOverPhases(traffic.over(gap)[phase], limit)));
  const ofTrees = schedule.queued ? queuedTrees(channel) : gatedTrees(channel, atGate);
  const busySlots = (): number => total(atGate().subarray(1)) + pmfMoment(overRoots(channel, channel.length));
  return {
    little: { gives: "counts", throughput: () => rounded(rate) },
    laws: {
      ...ofTrees.laws,
      ...blockedRequests(channel, traffic, rate, trees),
      atGate: () => normalisedLaw(atGate(), { dropped, weight: 1 }),
    },
    scalars: { ...ofTrees.scalars, utilisation: () => rounded(busySlots() / slotsPerRoot(channel), RELATIVE_ERROR) },
  };
}

/** Entry c of `work` is the length of a tree whose root follows c resolution slots. */
export function givenWork(work: readonly DistributionSpec[], access: ChannelAccess, limit: WorkLimit): ChannelResults {
  const lengths = (gap: number): CountMatrix => [[distribution(work[gap - 1]).pmf(NEGLIGIBLE_MASS, limit)]];
  return queuedTrees(channelOf(scheduleOf(access), AT_ZERO, lengths, DROPPED, limit));
}

function channelOf(
  schedule: AccessSchedule,
  start: Float64Array,
  lengthsAfter: (gap: number, rarity: number) => CountMatrix,
  dropped: number,
  limit: WorkLimit,
): BlockedChannel {
  const known = lazyBy(
    ([gap, rarity]: [number, number]) => lengthsAfter(gap, rarity),
    ([gap]) => gap,
  );
  const lengths: RootChain["lengths"] = (_, rarity) => (gap) => known([gap, rarity]);
  return {
    schedule,
    rootTypes: lazy(() => rootTypesOf({ schedule, start, lengths, edge: EDGE }, limit)),
    length: ({ gap, phase }) => sumOverPhases(known([gap, 1])[phase], limit),
    dropped,
    limit,
  };
}
