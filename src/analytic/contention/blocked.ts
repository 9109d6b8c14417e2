/** Blocked access (static, dynamic and gated): no request joins a tree after its root. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { attempt, lazy, lazyBy } from "../../numerics/lazy.js";
import { AT_ZERO, NEGLIGIBLE_MASS, pmfMoment, total } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import { slottedRate } from "../../scenario/model/arrival-rate.js";
import type { ContentionModel, SlottedArrivals } from "../../scenario/model/model.js";
import { refinedLaw } from "../shared/accuracy.js";
import { rounded } from "../shared/values.js";
import type { Law } from "../solver.js";
import { blockedRequests } from "./blocked-requests.js";
import { type BlockedChannel, gatedTrees, overRoots, queuedTrees, slotsPerRoot } from "./blocked-trees.js";
import { neverCollides } from "./drift.js";
import { type ChannelResults, DROPPED, normalisedLaw, RELATIVE_ERROR } from "./results.js";
import { type RootChain, rootTypesOf } from "./root-chain.js";
import { type AccessSchedule, type ChannelAccess, longestGap, scheduleOf } from "./schedule.js";
import { type CountMatrix, type PhasedTraffic, sumOverPhases } from "./traffic.js";
import { cutOffsUpTo } from "./tree/cut-offs.js";
import { BlockedTrees } from "./tree/index.js";

interface Truncation {
  /** The stationary probability that may lie at the edge of the truncated chain of the roots. */
  readonly edge: number;
  /** The mass that the law of a tree may lack, times the share of such roots. */
  readonly negligible: number;
  /** A bound on all the mass that these two drop or misplace. */
  readonly dropped: number;
}

const FINE: Truncation = { edge: 1e-22, negligible: NEGLIGIBLE_MASS, dropped: DROPPED };
const COARSE: Truncation = { edge: 1e-11, negligible: 1e-20, dropped: 1e-9 };

/** Near the capacity of gated access the chain is long. There the laws are first tried at a coarse truncation. */
export function coarseFirst(resultsAt: (truncation?: Truncation) => ChannelResults): ChannelResults {
  const [coarse, fine] = [resultsAt(COARSE), resultsAt(FINE)];
  const refined = (name: string) => (): Law => {
    const [first, second] = [coarse, fine].map(({ laws }) => lazy(laws?.[name] as () => Law));
    // The coarse law is refused if it has lost more mass than its bound allows.
    const builders = attempt(first) ? [first, second] : [second];
    return refinedLaw(builders, (build) => build(), { overstatement: { moment: 1, probability: 100 } });
  };
  return { ...fine, laws: Object.fromEntries(Object.keys(fine.laws ?? {}).map((name) => [name, refined(name)])) };
}

export function blockedAccess(
  arrivals: SlottedArrivals,
  traffic: PhasedTraffic,
  tree: ContentionModel["tree"],
  access: ChannelAccess,
  limit: WorkLimit,
  truncation = FINE,
): ChannelResults {
  const schedule = scheduleOf(access);
  const rate = slottedRate(arrivals);
  const cutOffs = schedule.queued ? cutOffsUpTo(traffic.marginal(longestGap(schedule, Infinity))) : undefined;
  const trees = new BlockedTrees(tree, limit, cutOffs, truncation.negligible);
  const lengths = (gap: number, rarity: number): CountMatrix =>
    traffic
      .over(gap)
      .map((counts) =>
        counts.map((count) => trees.length({ count, poisson: traffic.poisson && traffic.poisson * gap }, rarity)),
      );
  const dropped = neverCollides(arrivals, access, limit) ? 0 : truncation.dropped;
  const channel = channelOf(schedule, traffic.phaseIn(schedule.first), lengths, { ...truncation, dropped }, limit);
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
  const schedule = scheduleOf(access);
  const frame = schedule.gap(0, 0);
  const lengths = (gap: number): CountMatrix => [[distribution(work[gap / frame - 1]).pmf(NEGLIGIBLE_MASS, limit)]];
  return queuedTrees(channelOf(schedule, AT_ZERO, lengths, FINE, limit));
}

function channelOf(
  schedule: AccessSchedule,
  start: Float64Array,
  lengthsAfter: (gap: number, rarity: number) => CountMatrix,
  { edge, dropped }: Truncation,
  limit: WorkLimit,
): BlockedChannel {
  const known = lazyBy(
    ([gap, rarity]: [number, number]) => lengthsAfter(gap, rarity),
    ([gap]) => gap,
  );
  const lengths: RootChain["lengths"] = (_, rarity) => (gap) => known([gap, rarity]);
  return {
    schedule,
    rootTypes: lazy(() => rootTypesOf({ schedule, start, lengths, edge }, limit)),
    length: ({ gap, phase }) => sumOverPhases(known([gap, 1])[phase], limit),
    dropped,
    limit,
  };
}
