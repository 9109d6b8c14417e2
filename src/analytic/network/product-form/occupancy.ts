/** What the open and the closed solution each say about one station. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { capped, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { thinnedLaw } from "../../event/classes/thinning.js";
import { exponentialServiceLaws } from "../../event/markov/stages.js";
import { constantLaw, pmfLaw } from "../../shared/laws.js";
import { rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { type Centre, demandOf, OPEN } from "./centres.js";
import type { Marginals } from "./convolution.js";
import { withOpen } from "./mixed.js";

/** The customers present, those beyond the number of servers, and the rest. Under `sharing` too, servers count singly. */
export type Count = "system" | "queue" | "serving";

export interface Occupancy {
  /** The mean time that a visit adds to a count, for each unit of its mean work. */
  time(count: Count, source: number): Value;
  /** Over all replicas, with each customer of a source counted with the probability that `share` gives. */
  count(count: Count, share: (source: number) => number): Law | undefined;
  /** At one replica, as an arrival from a source finds it. The laws of times are those under `fifo`. */
  found(name: "found" | "wait" | "delay", source: number): Law | undefined;
  /** The factor by which the figures magnify a relative error of the loads. */
  readonly condition: number;
}

/** One replica as an M/M/c queue under `fifo`, with the open traffic. It has the same law of the number present. */
export function asMarkovian(centre: Centre, meanWork: number): EventModel {
  const { model } = centre;
  return {
    ...model,
    arrivals: { process: "poisson", rate: demandOf(centre, OPEN) / meanWork },
    queue: { discipline: "fifo" },
    server: { ...model.server, time: { dist: "exponential", mean: meanWork } },
  };
}

/** A station that closed customers visit, of whom there are at most `most`. */
export function closedOccupancy(
  centre: Centre,
  marginals: Marginals,
  most: number,
  condition: number,
  limit: WorkLimit,
): Occupancy {
  const { count: servers } = centre.model.server;
  const isMixed = demandOf(centre, OPEN) > 0;
  const max = isMixed ? Infinity : most;
  // Open customers find the time average.
  const found = lazyBy((source: number) => withOpen(centre, marginals.atReplica(source), "all", limit));
  const part = (count: Count, present: number): number =>
    count === "system" ? present : count === "queue" ? Math.max(0, present - servers) : Math.min(present, servers);
  const lawOf = (masses: Float64Array, largest: number): Law =>
    pmfLaw(masses, { absoluteError: marginals.unresolved, max: largest });
  const sources = lazy(() => [
    ...new Set(centre.visitors.flatMap(({ source, meanWork }) => (meanWork > 0 ? [source] : []))),
  ]);
  const all = (count: Count): Law | undefined => {
    if (centre.replicas > 1) return count === "system" && !isMixed ? lawOf(marginals.count(), max) : undefined;
    const masses = found(OPEN);
    if (count !== "queue") return lawOf(count === "system" ? masses : capped(masses, servers), part(count, max));
    const waiting = masses.length > servers ? masses.slice(servers) : new Float64Array(1);
    waiting[0] = total(masses.subarray(0, servers + 1));
    return lawOf(waiting, part(count, max));
  };
  const ofSource = (source: number): Law | undefined => {
    if (source !== OPEN) return lawOf(marginals.count(source), marginals.count(source).length - 1);
    return centre.replicas > 1 ? undefined : lawOf(withOpen(centre, marginals.count(), "open", limit), Infinity);
  };
  /** With n present, a source's mean number is its demand, times n / rate(n), times the chance that it finds n - 1. */
  const time = lazyBy((count: Count) =>
    lazyBy((source: number): Value => {
      const stays = found(source).map(
        (mass, others) => mass && (mass * part(count, others + 1)) / centre.rate(others + 1),
      );
      return rounded(total(stays), 1e-12, (marginals.unresolved * stays.length) / centre.rate(1));
    }),
  );
  return {
    condition,
    time: (count, source) => time(count)(source),
    count(count, share) {
      const counted = sources().filter((source) => share(source) > 0);
      const kept = Math.max(0, ...counted.map(share));
      if (kept === 0) return constantLaw(0);
      const isAlike = sources().every((source) => share(source) === kept);
      const whole = isAlike
        ? all(count)
        : counted.length === 1 && count === "system"
          ? ofSource(counted[0])
          : undefined;
      return whole && thinnedLaw(whole, kept, limit);
    },
    found(name, source) {
      if (name === "found") return lawOf(found(source), source === OPEN ? max : max - 1);
      const model = asMarkovian(centre, centre.visitors[0].meanWork);
      return (
        exponentialServiceLaws(
          model,
          () => found(source),
          () => marginals.unresolved,
          limit,
        )[name] || undefined
      )?.();
    },
  };
}
