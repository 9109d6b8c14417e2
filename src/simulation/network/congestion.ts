/**
 * A congested state to start from, for networks that may have two modes. In a retry storm attempts wait so long that they
 * fail, and their repetitions keep the queues long (Bronson et al. 2021). A station may also have two modes of its own.
 */
import { distribution } from "../../distributions/index.js";
import { addUp } from "../../scenario/add-up.js";
import { allValues, sourceCount, streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { NetworkModel } from "../../scenario/model/model.js";
import { allSteps } from "../../scenario/model/network.js";
import { isOneQueue } from "../../scenario/model/station-systems.js";
import { batchRemainder } from "../batch-remainder.js";
import { congestionOf, LARGEST_FILLED } from "../event/congestion.js";
import { spanOf } from "../event/horizon.js";
import { stationsOf } from "../event/timebase.js";
import type { Congestion } from "../tallies.js";
import { demandOf } from "./demand.js";

/** A storm starts with a backlog that lasts this many times as long as an attempt waits before it gives up. */
const BACKLOG_IN_TIMEOUTS = 4;
/** No storm lasts if the load is below this even when every attempt is repeated as often as it may be. */
const SAFE_LOAD = 0.8;
/** The repetitions of nested steps multiply. Those of other steps do not, so their product is kept below this. */
const MOST_AMPLIFICATION = 30;
/** Near balance, a backlog is taken to clear at this share of the bottleneck's rate. */
const LEAST_SURPLUS = 0.1;

/** Undefined if nothing lets congestion sustain itself, or if every customer is in the network from the start. */
export function networkCongestion(model: NetworkModel): Congestion | undefined {
  const neverRest = streamsOf(model).every(
    ({ arrivals }) => arrivals.process === "finite" && distribution(arrivals.idle).mean === 0,
  );
  if (neverRest) return undefined;
  if (isOneQueue(model)) return congestionOf(stationsOf(model)[0]);
  const found = [storm(model), ofArrivals(model), ...ofStations(model)].filter((one) => one !== undefined);
  if (found.length === 0) return remainderAtStation(model);
  const largest = Math.max(...found.map(({ start }) => start.present + start.attempts));
  const present = Math.min(Math.ceil(largest), sourceCount(model));
  const drainTime = Math.max(...found.map((one) => one.drainTime)) + demandOf(model).passage;
  return { start: { present, group: present, attempts: 0 }, drainTime };
}

/** Groups from outside may reach a batch server whole, or in quick succession, and so may the remainder of the start. */
function remainderAtStation(model: NetworkModel): Congestion | undefined {
  const { arrivals, group } = model;
  const { stations, passage } = demandOf(model);
  const [found] = stations.flatMap(({ model: own }) => batchRemainder({ ...own, arrivals, group }) ?? []);
  return found && { ...found, drainTime: found.drainTime + passage };
}

function storm(model: NetworkModel): Congestion | undefined {
  const { rates, stations } = demandOf(model);
  const steps = allSteps(model).filter((step) => step.type === "to");
  // A closed customer who has timed out comes again, which is a retry in all but name.
  const isClosed = hasAny(model, "finite") && hasAny(model, "timeout");
  const repeats = steps.reduce((product, { retries = 0 }) => product * (1 + retries), 1);
  const amplification = Math.min(repeats * (isClosed ? 2 : 1), MOST_AMPLIFICATION);
  const load = Math.max(...stations.map((own) => own.load));
  const isLoadKnown = !isClosed && repeats < MOST_AMPLIFICATION && !hasAny(model, "calls", "block", "speedBySystem");
  if (amplification === 1 || load === 0 || (isLoadKnown && load * amplification < SAFE_LOAD)) return undefined;

  const rate = addUp(rates);
  const capacity = rate * Math.min(1 / load, 2 * amplification);
  const limits = [
    ...steps.map(({ timeout }) => timeout),
    ...stations.flatMap((own) => allValues(own.model.queue.patience)),
  ];
  const longest = Math.max(0, ...limits.map((law) => (law ? spanOf(law) : 0)));
  const places = stations.map(({ model: { queue, server }, replicas }) =>
    server.count < Infinity ? replicas * (server.count + (queue.capacity ?? 0)) : 0,
  );
  const backlog = Math.min(
    sourceCount(model),
    BACKLOG_IN_TIMEOUTS * capacity * longest + Math.min(addUp(places), LARGEST_FILLED) + 10,
  );
  const surplus = capacity - rate * amplification;
  const pace = surplus > 0 ? Math.max(surplus, LEAST_SURPLUS * capacity) : capacity;
  return { start: { present: backlog, group: 1, attempts: 0 }, drainTime: (backlog * amplification) / pace };
}

/** Arrivals that depend on the number in the network, at a server that is as fast as the bottleneck. */
function ofArrivals(model: NetworkModel): Congestion | undefined {
  if (!hasAny(model, "rateBySystem")) return undefined;
  const { rates, stations, passage } = demandOf(model);
  const perCustomer = Math.max(...stations.map((own) => own.load)) / addUp(rates);
  const count = Math.max(1, Math.round(passage / perCustomer) || 1);
  const time = { dist: "exponential", mean: count < Infinity ? count * perCustomer : passage } as const;
  const server = { count, time, speed: 1, collisions: false };
  return time.mean > 0 ? congestionOf({ ...stationsOf(model)[0], queue: { discipline: "fifo" }, server }) : undefined;
}

/** Enough customers are put in for the share that gets to a replica to congest it. */
function ofStations(model: NetworkModel): (Congestion | undefined)[] {
  const { rates, stations } = demandOf(model);
  return stations.map(({ model: own, rate, replicas }) => {
    const found = congestionOf(own);
    if (!found || found.remainder) return undefined;
    const present = (found.start.present + found.start.attempts) * replicas * Math.max(1, addUp(rates) / rate);
    return { start: { present, group: 1, attempts: 0 }, drainTime: found.drainTime };
  });
}
