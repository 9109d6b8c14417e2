/** The waiting times, delay and service time of a request under static, dynamic and gated access. */

import { lazy } from "../../numerics/lazy.js";
import { AT_ZERO, EMPTY, type Pmf, PmfSum, scaled, total } from "../../numerics/pmf/index.js";
import type { Law } from "../solver.js";
import { type BlockedChannel, slotsPerRoot } from "./blocked-trees.js";
import { afterGateWait, type Cohort, cohortsOf, intakeOf, multiplicity } from "./cohorts.js";
import { type ChannelResults, normalised } from "./results.js";
import type { Opening } from "./roots.js";
import { longestGap } from "./schedule.js";
import { anyPhase, type Traffic } from "./traffic.js";
import type { Trees } from "./tree/index.js";

/** Request types whose roots have the same position in the frame, and find unfinished work of the same law. */
interface Group {
  readonly position: number;
  readonly work: Pmf;
  readonly cohorts: readonly Cohort[];
}

export interface Requests {
  readonly traffic: Traffic;
  readonly rate: number;
  readonly trees: Trees;
  readonly branches: number;
}

export function blockedRequests(
  channel: BlockedChannel,
  { traffic, rate, trees, branches }: Requests,
): ChannelResults["laws"] {
  const { schedule, dropped, limit } = channel;
  const groups = lazy(() => groupsOf(channel, traffic));
  const rivalsOf = ({ rivals }: Cohort): Pmf => anyPhase(rivals, limit);
  const services = lazy(() => {
    const cohorts = groups().flatMap((group) => group.cohorts);
    const laws = trees.services(
      cohorts.map((cohort) => ({
        count: rivalsOf(cohort),
        poisson: traffic.poisson && traffic.poisson * (cohort.gateWait + 1),
      })),
    );
    return new Map(cohorts.map((cohort, index) => [cohort, laws[index]]));
  });
  const perRequest = (masses: Pmf, min: number, max?: number): Law =>
    normalised(masses, { min, max, dropped, weight: rate * slotsPerRoot(channel) });

  /**
   * The law of the gate wait plus `time` of the slots until a request's last resolution slot ends. `ownSlots` is the
   * law of the resolution slots of its own tree that count. If there are any, the work that its root found comes first.
   */
  const sinceArrival = (ownSlots: (cohort: Cohort) => Pmf, time: (end: number) => number): Pmf => {
    const sum = new PmfSum(limit);
    for (const { position, work, cohorts } of groups()) {
      const passing = cohorts.map(ownSlots).map((own) =>
        new PmfSum(limit)
          .addConvolution(own.slice().fill(0, 0, 1), work)
          .addOne(0, own[0] ?? 0)
          .trimmed(),
      );
      sum.add(afterGateWait(cohorts, passing, (k) => time(schedule.end(position, k)), limit));
    }
    return sum.trimmed();
  };
  const noSlots = (cohort: Cohort): Pmf => Float64Array.of(total(rivalsOf(cohort)));
  const firstRetry = (cohort: Cohort): Pmf => firstAttempt(rivalsOf(cohort), branches);
  const allRetries = (cohort: Cohort): Pmf => (services().get(cohort) ?? EMPTY).subarray(1);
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
      for (const [cohort, service] of services()) sum.addWeighted(service, multiplicity(cohort));
      return perRequest(sum.trimmed(), 1);
    },
  };
}

/** The probabilities that the first attempt succeeds (entry 0) and collides (entry 1), times the weight of `contenders`. */
function firstAttempt(rivals: Pmf, branches: number): Pmf {
  const avoids = Math.log1p(-1 / branches);
  return Float64Array.of(
    total(rivals.map((mass, n) => mass * Math.exp(n * avoids))),
    total(rivals.map((mass, n) => -mass * Math.expm1(n * avoids))),
  );
}

/** Root types that never find work share one group for each position, whatever their gap. */
function groupsOf({ openings, schedule, limit }: BlockedChannel, traffic: Traffic): Group[] {
  const group = (members: readonly Opening[], work: Pmf): Group => ({
    position: members[0].position,
    work,
    cohorts: cohortsOf(
      traffic,
      members.map((opening) => intakeOf(opening, traffic)),
      limit,
    ),
  });
  const busy = openings().filter(({ backlog }) => backlog.length > 1);
  const idle = Array.from({ length: schedule.positions }, (_, at) =>
    openings().filter(({ position, backlog }) => position === at && backlog.length === 1),
  );
  return [
    ...idle.filter(({ length }) => length > 0).map((members) => group(members, AT_ZERO)),
    ...busy.map((opening) => group([opening], scaled(opening.backlog, 1 / opening.share))),
  ];
}
