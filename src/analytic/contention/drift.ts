/** Decides the stability of a contention channel from its drift, for arrivals of any law. */
import { distribution } from "../../distributions/index.js";
import { closedClasses } from "../../numerics/markov/gth.js";
import { total } from "../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../numerics/work-limit.js";
import { slottedRate } from "../../scenario/model/arrival-rate.js";
import type { ContentionModel, SlottedArrivals } from "../../scenario/model/model.js";
import { branchingOf, dominatingCount, meanNodeSlots, mostSenders, slopeOfFreeTrees } from "./free/branching.js";
import { momentsOf } from "./free/expansions.js";
import { meanSlotsOfCount, meanSlotsOfPoisson, type Slope, slopeOfBlockedTrees } from "./mean-length.js";
import { type ChannelAccess, longestGap, saturationOf, scheduleOf, spacingOf } from "./schedule.js";
import { addArrivals, PhasedTraffic, slotPoissonRate, sumOverPhases } from "./traffic.js";

/** A relative drift below this is taken to be 0, and a channel without drift has no steady state. */
const ROUNDING = 1e-13;
/** The slopes are sampled, and so known only to about this share of their oscillation. */
const SAMPLING = 0.02;
/** The share of slots that may have more senders than the truncated branching process holds. */
const RARE_SENDERS = 1e-14;

/** Throws `Unsolved`, with the reason, where that cannot be decided. */
export function isStable(
  arrivals: SlottedArrivals,
  tree: ContentionModel["tree"],
  access: ChannelAccess,
  limit: WorkLimit,
): boolean {
  const rate = slottedRate(arrivals);
  const traffic = (): PhasedTraffic => {
    const known = PhasedTraffic.of(arrivals, limit);
    if (!known) throw new Unsolved("it depends on how sessions bunch their requests, which no method here covers");
    return known;
  };
  if (neverCollides(arrivals, access, limit)) return true;
  if (access.mechanism === "static" || access.mechanism === "dynamic") {
    const { gaps, resolutionSlots } = saturationOf(access);
    if (slotPoissonRate(arrivals) !== undefined)
      return total(gaps.map((gap) => meanSlotsOfPoisson(rate * gap, tree.branches))) < resolutionSlots * (1 - ROUNDING);
    if (!Number.isInteger(resolutionSlots))
      throw new Unsolved("a fractional s has a meaning only for Poisson arrivals");
    // No root takes more slots per request than the largest do, nor resolves more requests than it has mini-slots.
    const requests = rate * total(gaps);
    if (requests * slopeOfBlockedTrees(tree.branches).most * 1.01 < resolutionSlots) return true;
    if (requests >= tree.branches * (gaps.length + resolutionSlots)) return false;
    return queueDrains(traffic(), tree.branches, access, limit);
  }
  const { length } = spacingOf(access);
  if (rate * length >= tree.branches) return false;
  if (access.mechanism === "gated") return treesShrink(rate * length, slopeOfBlockedTrees(tree.branches));
  return freeTreesEnd(traffic(), rate, tree, access, limit);
}

/** Whether no root of a channel that starts empty ever holds two requests. */
export function neverCollides(arrivals: SlottedArrivals, access: ChannelAccess, limit: WorkLimit): boolean {
  if (slotPoissonRate(arrivals) !== undefined || arrivals.process === "sessions") return false;
  const gap = longestGap(scheduleOf(access), 0);
  if (!Number.isInteger(gap) || slottedRate(arrivals) * gap > 1 + ROUNDING) return false;
  if (arrivals.process === "independent") return distribution(arrivals.count).max * gap <= 1;
  if (arrivals.process === "renewal") return distribution(arrivals.interarrival).min >= gap;
  if (arrivals.process === "on-off" && arrivals.sources > 1) return false;
  return (PhasedTraffic.of(arrivals, limit)?.marginal(gap).length ?? Infinity) <= 2;
}

/** Periodic arrivals can lock to the arrival slots in several ways, each with a drift of its own. */
function queueDrains(
  traffic: PhasedTraffic,
  branches: number,
  access: Extract<ChannelAccess, { mechanism: "static" | "dynamic" }>,
  limit: WorkLimit,
): boolean {
  const { gaps, resolutionSlots } = saturationOf(access);
  // Dynamic access skips idle slots, so its arrival slots can fall at any phase of the period.
  const start = access.mechanism === "static" ? traffic.phaseIn(scheduleOf(access).first) : traffic.stationary;
  const verdicts = closedClasses(traffic.moves(total(gaps)), limit, start).map(({ stationary }) => {
    let phase: ArrayLike<number> = stationary;
    let needed = 0;
    for (const gap of gaps) {
      const root = addArrivals(traffic.withoutRequests(phase), traffic.over(gap), limit);
      needed += meanSlotsOfCount(sumOverPhases(root, limit), branches);
      phase = root.map(total);
    }
    return needed < resolutionSlots * (1 - ROUNDING);
  });
  if (verdicts.some((verdict) => verdict !== verdicts[0]))
    throw new Unsolved("it depends on how the period of the arrivals falls against the arrival slots");
  return verdicts[0];
}

/** Whether a long tree is followed by a shorter one, if each of its slots brings `requests` to the next root. */
function treesShrink(requests: number, { least, most }: Slope): boolean {
  const margin = SAMPLING * (most - least) + ROUNDING;
  if (requests * (most + margin) < 1) return true;
  if (requests * (least - margin) > 1) return false;
  throw new Unsolved(
    "at this rate a large tree may be followed by a larger or by a smaller one, depending on its size",
  );
}

function freeTreesEnd(
  traffic: PhasedTraffic,
  rate: number,
  { branches, order }: ContentionModel["tree"],
  access: Extract<ChannelAccess, { mechanism: "gated" | "free" }>,
  limit: WorkLimit,
): boolean {
  const { length, distance } = spacingOf(access);
  const newcomers = traffic.over(distance);
  const most = mostSenders(newcomers, branches, RARE_SENDERS, limit);
  // In a large breadth-first tree a node waits so long that its newcomers are independent of those that made it.
  if (traffic.phases === 1 || order === "breadth-first") {
    const tree = { branches, newcomers: [[traffic.marginal(distance)]], most };
    if (distance === length) return meanNodeSlots(branchingOf(tree, limit), limit) !== undefined;
    const slope = slopeOfFreeTrees(tree, limit);
    return slope !== undefined && treesShrink(rate * (length - distance), slope);
  }
  const tree = { branches, newcomers, most };
  const equations = momentsOf(tree, limit).phases();
  const finite = meanNodeSlots(branchingOf(tree, limit, equations.siblings), limit) !== undefined;
  const locked = closedClasses(traffic.moves(distance), limit, traffic.stationary).length > 1;
  if (finite ? distance === length : !locked) return finite;
  // Trees only grow with their newcomers, so stability under a count that dominates all phases is sufficient.
  const worst = slopeOfFreeTrees({ ...tree, newcomers: [[dominatingCount(newcomers, limit)]] }, limit);
  if (worst && rate * (length - distance) * worst.most * (1 + SAMPLING) < 1) return true;
  throw new Unsolved("no method here decides it for correlated arrivals under free access in this frame");
}
