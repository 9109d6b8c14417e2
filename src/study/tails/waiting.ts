/** How far one large draw can hold up the customers of a class. */
import { mostPresent } from "../../analytic/event/stability.js";
import { distribution } from "../../distributions/index.js";
import { addUp } from "../../scenario/add-up.js";
import { arrivalRate, classRates } from "../../scenario/model/arrival-rate.js";
import { allValues, ofClass, streamOf, streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, Model } from "../../scenario/model/model.js";
import { workOf } from "../../scenario/model/random-times.js";
import { spanOfSchedule } from "../../scenario/model/schedule.js";
import { traceOf } from "../../scenario/model/trace.js";
import { specAt } from "../../scenario/model/varying.js";

export interface Waiting {
  /** The most customers that it can hold up. */
  readonly places: number;
  /** Whether patience or a workload limit keeps the wait of those who are served short. */
  readonly isCutOff: boolean;
  /** Whether they are certain to find every server busy at times. */
  readonly isCertain: boolean;
  /** How many servers must be held up at once before the queue grows (Scheller-Wolf and Vesilo 2006). */
  readonly spareServers: number;
  /** Whether these figures are more than an estimate, so that they can show a moment to be infinite. */
  readonly isExact: boolean;
}

/** For each class. `load` is at most 1. */
export function waitingOf(model: Model, load: number): (classIndex: number) => Waiting {
  const servers = "server" in model ? model.server.count : 1;
  const room = Math.min(
    ("queue" in model ? model.queue.capacity : undefined) ?? Infinity,
    traceOf(model)?.times.length ?? Infinity,
  );
  if (model.kind !== "event")
    return () => ({
      places: room,
      isCutOff: false,
      isCertain: false,
      spareServers: spare(servers, load),
      isExact: false,
    });

  const { queue, server, observe, schedule } = model;
  const [streams, rate, most] = [streamsOf(model), arrivalRate(model), mostPresent(model)];
  const meanWork = (index: number): number => {
    const work = workOf(model, index);
    return work ? distribution(work).mean : 0;
  };
  const loads = classRates(model).map((own, index) => own && own * meanWork(index));
  const crowds = loads.map((own, index) => (own > 0 ? crowdOf(model, index) : 0));
  // The work that an arrival finds is its wait only if nobody overtakes it and the servers never pause.
  const isWorkLimited =
    queue.workLimit !== undefined && queue.discipline === "fifo" && !hasAny(model, "failures", "activation");
  // One long service does most harm in the interval with the fewest servers.
  const fewest = server.scheduled?.count?.reduce((least, count) => Math.min(least, count || least), servers) ?? servers;
  const isRegular = isOpenAndSteady(model);
  return (index) => {
    const { arrivals } = streamOf(model, index) ?? model;
    const law = ofClass(queue.patience, index);
    const patience = law && distribution(law);
    const limits = [
      most - servers,
      arrivals.process === "finite" ? arrivals.sources - (streams.length > 1 ? 0 : servers) : undefined,
      patience && patience.mean * rate,
      queue.workLimit && queue.workLimit / meanWork(index),
      observe?.customer ?? (observe?.time && observe.time * rate),
      schedule && !schedule.repeat ? schedule.backlog + spanOfSchedule(schedule) * rate : undefined,
    ];
    const places = Math.min(
      room,
      ...limits.map((limit) => (limit === undefined || Number.isNaN(limit) ? Infinity : limit)),
    );
    // A class under `priority` queues only behind its own load and that of the higher classes.
    const ownLoad =
      queue.discipline === "priority" ? load * (addUp(loads.slice(0, index + 1)) / addUp(loads) || 0) : load;
    const spareServers = spare(fewest, ownLoad, server.speeds);
    const isCutOff = patience?.tailIndex === Infinity || isWorkLimited;
    const isLoadExact =
      places === Infinity &&
      !hasAny(model, "patience", "finite", "restart", "resample", "clock") &&
      spareServers === spare(servers, ownLoad * (1 - 1e-9), server.speeds);
    const isExact =
      isRegular && (isCutOff || (!patience && queue.workLimit === undefined)) && (servers === 1 || isLoadExact);
    const rivals = queue.discipline === "priority" && queue.preempt ? crowds.slice(0, index + 1) : crowds;
    const crowd = streams.length > 1 ? addUp(rivals) : Math.max(...rivals);
    const isCertain = crowd === Infinity || crowd > servers;
    return { places, isCutOff, isCertain, spareServers, isExact };
  };
}

/** How many customers of a class are at times certain to want a server at once. */
function crowdOf(model: EventModel, index: number): number {
  const { arrivals } = streamOf(model, index) ?? model;
  const { speed, speeds } = model.server;
  const work = workOf(model, index);
  const longest = work && typeof speed === "number" ? distribution(work).max / (speeds?.[0] ?? speed) : 0;
  switch (arrivals.process) {
    case "finite":
      return arrivals.sources;
    case "periodic":
      return arrivals.sources * Math.ceil(longest / arrivals.period);
    case "renewal":
      return Math.ceil(longest / distribution(specAt(arrivals.interarrival, { customer: 0 })).min) || 0;
    default:
      return arrivals.process === "trace" ? 0 : Infinity;
  }
}

/** The fewest servers, fastest first, without which the others cannot carry the load. */
function spare(servers: number, load: number, speeds?: readonly number[]): number {
  if (!speeds) return servers === Infinity ? servers : Math.max(1, servers - Math.floor(servers * load));
  let slack = (1 - load) * addUp(speeds);
  let held = 0;
  while (held < servers && (held === 0 || slack > 0)) slack -= speeds[held++];
  return held;
}

/** Whether nothing reacts to a growing queue or changes over time, and the measures are those of the long run. */
function isOpenAndSteady(model: EventModel): boolean {
  const joins = allValues(model.queue.join ?? 1);
  return (
    joins.every((join) => typeof join === "number") &&
    !hasAny(model, "rateBySystem", "speedBySystem", "gapByCustomer", "trace", "atTime", "atCustomer", "schedule")
  );
}
