/** The waiting times, delay and service time of a request under static, dynamic and gated access. */

import { lazy } from "../../numerics/lazy.js";
import { AT_ZERO, EMPTY, type Pmf, PmfSum, scaled, total } from "../../numerics/pmf/index.js";
import type { Law } from "../solver.js";
import { type BlockedChannel, slotsPerRoot } from "./blocked-trees.js";
import { afterGateWait, multiplicity, type RequestType, requestTypesOf, rootSlotOf } from "./request-types.js";
import { type ChannelResults, normalisedLaw } from "./results.js";
import type { RootType } from "./root-chain.js";
import { longestGap } from "./schedule.js";
import { type PhasedTraffic, sumOverPhases } from "./traffic.js";
import type { BlockedTrees } from "./tree/index.js";

/** Request types whose roots have the same position in the frame, and find unfinished work of the same law. */
interface RequestGroup {
  readonly position: number;
  readonly work: Pmf;
  readonly types: readonly RequestType[];
}

export function blockedRequests(
  channel: BlockedChannel,
  traffic: PhasedTraffic,
  rate: number,
  trees: BlockedTrees,
): ChannelResults["laws"] {
  const { schedule, dropped, limit } = channel;
  const groups = lazy(() => groupsOf(channel, traffic));
  const contendersOf = ({ contenders }: RequestType): Pmf => sumOverPhases(contenders, limit);
  const services = lazy(() => {
    const types = groups().flatMap((group) => group.types);
    const laws = trees.services(
      types.map((type) => ({
        count: contendersOf(type),
        poisson: traffic.poisson && traffic.poisson * (type.gateWait + 1),
      })),
    );
    return new Map(types.map((type, index) => [type, laws[index]]));
  });
  const perRequest = (masses: Pmf, min: number, max?: number): Law =>
    normalisedLaw(masses, { min, max, dropped, weight: rate * slotsPerRoot(channel) });

  /**
   * The law of the gate wait plus `time` of the slots until a request's last resolution slot ends. `ownSlots` is the
   * law of the resolution slots of its own tree that count. If there are any, the work that its root found comes first.
   */
  const sinceArrival = (ownSlots: (type: RequestType) => Pmf, time: (end: number) => number): Pmf => {
    const sum = new PmfSum(limit);
    for (const { position, work, types } of groups()) {
      const passing = types.map(ownSlots).map((own) =>
        new PmfSum(limit)
          .addConvolution(own.slice().fill(0, 0, 1), work)
          .addOne(0, own[0] ?? 0)
          .trimmed(),
      );
      sum.add(afterGateWait(types, passing, (k) => time(schedule.end(position, k)), limit));
    }
    return sum.trimmed();
  };
  const noSlots = (type: RequestType): Pmf => Float64Array.of(total(contendersOf(type)));
  const firstRetry = (type: RequestType): Pmf => firstAttempt(contendersOf(type), trees.shape.branches);
  const allRetries = (type: RequestType): Pmf => (services().get(type) ?? EMPTY).subarray(1);
  const toStart = (end: number): number => Math.max(0, end - 1);
  const toDeparture = (end: number): number => end + 1;
  const longest = schedule.queued ? longestGap(schedule, Infinity) - 1 : undefined;
  const gateWait = (): Law => perRequest(sinceArrival(noSlots, toStart), 0, longest);
  return {
    gateWait,
    wait: schedule.queued ? () => perRequest(sinceArrival(firstRetry, toStart), 0) : gateWait,
    delay: () => perRequest(sinceArrival(allRetries, toDeparture), 1),
    service: () => {
      const sum = new PmfSum(limit);
      for (const [type, service] of services()) sum.addWeighted(service, multiplicity(type));
      return perRequest(sum.trimmed(), 1);
    },
  };
}

/** The probabilities that the first attempt succeeds (entry 0) and collides (entry 1), times the weight of `contenders`. */
function firstAttempt(contenders: Pmf, branches: number): Pmf {
  const avoids = Math.log1p(-1 / branches);
  return Float64Array.of(
    total(contenders.map((mass, n) => mass * Math.exp(n * avoids))),
    total(contenders.map((mass, n) => -mass * Math.expm1(n * avoids))),
  );
}

/** Root types that never find work share one group for each position, whatever their gap. */
function groupsOf({ rootTypes, schedule, limit }: BlockedChannel, traffic: PhasedTraffic): RequestGroup[] {
  const group = (members: readonly RootType[], work: Pmf): RequestGroup => ({
    position: members[0].position,
    work,
    types: requestTypesOf(
      traffic,
      members.map((root) => rootSlotOf(root, traffic)),
      limit,
    ),
  });
  const busy = rootTypes().filter(({ backlog }) => backlog.length > 1);
  const idle = Array.from({ length: schedule.positions }, (_, at) =>
    rootTypes().filter(({ position, backlog }) => position === at && backlog.length === 1),
  );
  return [
    ...idle.filter(({ length }) => length > 0).map((members) => group(members, AT_ZERO)),
    ...busy.map((root) => group([root], scaled(root.backlog, 1 / root.share))),
  ];
}
