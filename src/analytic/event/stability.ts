/**
 * Whether an event model has a steady state. It compares the rates of entering and leaving when the system is fullest.
 */

import { distribution } from "../../distributions/index.js";
import { addUp } from "../../scenario/add-up.js";
import { ScenarioError } from "../../scenario/error.js";
import { customersToReachWork, neededToSwitchOn } from "../../scenario/model/activation.js";
import { allValues, classCount, isByClass, sourceCount, streamsOf } from "../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel } from "../../scenario/model/model.js";
import { arrivingClasses, otherTimes, workOf } from "../../scenario/model/random-times.js";
import { largestBatch } from "../../scenario/model/servers.js";
import { batchSizes, isFixed, switchesInFixedTime } from "../shared/deterministic.js";
import { LOAD_NOISE, stabilityAt } from "../shared/load.js";
import type { Stability, StabilityRule } from "../solver.js";
import { roomOf } from "./shared/inputs.js";
import { bySystem, MeanRates } from "./shared/rates.js";

/** Values of `system` that stand for its limit at infinity. The first at which the formulas give a number is used. */
export const FAR = [1e100, 1e15, 1e6, 1e3, 100];
/** The value of `system` at which a load that tends to 1 is examined more closely. */
const LARGE = 1e6;
/** A load below this is that of a class which limits itself. */
const NEGLIGIBLE = 1e-9;
const PERSISTENT_AND_IMPATIENT = "customers retry for ever, and how many then run out of patience is not known";
const UNCERTAIN = "so a steady state is not certain; watch whether the simulated queue drifts";

export const eventStability: StabilityRule<EventModel> = {
  accepts: [
    ["poisson", "rateBySystem", "renewal", "gapByCustomer", "modulated", "finite", "periodic"],
    ["groups", "classes", "per-class", "timeByClass", "patienceByClass", "balkingByClass"],
    [...SIZE_BLIND, "shortest", "customByWork", "round-robin", "sharing", "weights", "resume", "restart", "resample"],
    ["capacity", "balking", "workloadLimit", "retries", "patience"],
    ["servers", "unlimitedServers", "timeByCustomer", "speedBySystem", "clock", "collisions"],
    ["unequalSpeeds", "failures"],
    [
      "batch",
      "timeByBatchSize",
      "batchTimeout",
      "activation",
      "activationTimer",
      "activationWork",
      "setup",
      "shutdown",
    ],
    ["atTime", "atCustomer"],
  ],
  judge(model) {
    const numbered = hasAny(model, "timeByCustomer", "gapByCustomer");
    if (model.observe) return { load: numbered ? null : judge(model).load, stable: true };
    const endless = infiniteMean(model);
    if (endless) return { load: null, stable: false, reason: endless };
    return numbered ? judgeByCustomer(model) : judge(model);
  },
};

/** A time with an infinite mean takes up ever more of the past, so that averages over time do not settle. */
function infiniteMean(model: EventModel): string | undefined {
  const { discipline, preempt } = model.queue;
  const classes = arrivingClasses(model);
  // Under `resample` a pre-emption cuts an endless service short, but nobody displaces the highest class.
  const uncut = preempt !== "resample" ? classes : classes.slice(0, discipline === "priority" ? 1 : 0);
  const works = uncut.flatMap(({ index }) => workOf(model, index) ?? []);
  if (works.some((work) => distribution(work).mean === Infinity))
    return "server.time has an infinite mean, so the load is infinite and there is no steady state";
  const key = otherTimes(model).find(([, law]) => distribution(law).mean === Infinity)?.[0];
  return key && `${key} has an infinite mean, so there is no steady state`;
}

function judgeByCustomer(model: EventModel): Stability {
  try {
    const [early, late] = [1e4, 1e8].map((customer) => judge(model, customer));
    if (!early.stable && !late.stable) return late;
    if (early.load === late.load) return late;
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
  }
  return { load: null, stable: true, reason: `the times keep changing with customer, ${UNCERTAIN}, or set observe` };
}

function judge(model: EventModel, firstCustomer = 0): Stability {
  const { queue, server } = model;
  const differ = hasAny(model, "per-class", "timeByClass", "patienceByClass", "balkingByClass");
  const classes = differ
    ? arrivingClasses(model).map(({ index }) => new MeanRates(model, firstCustomer, index))
    : [new MeanRates(model, firstCustomer)];
  const most = mostPresent(model);
  const persistent = queue.retry?.probability === 1;
  const bounded = most < Infinity || queue.workLimit !== undefined;
  // Behind a full queue, persistent customers keep every place taken, but a batch is no larger than the queue.
  const size = persistent ? largestBatch(model) : (server.batch?.max ?? 1);
  const entering = (rates: MeanRates, present: number): number => {
    const before = most < Infinity && !persistent ? Math.max(0, present - 1) : present;
    return rates.offered(before) * rates.joining(before);
  };
  /** What a class adds to the load that must be worked off. It is next to nothing if the class limits itself. */
  const lastingLoad = (rates: MeanRates, present: number): number => {
    if (rates.stream.arrivals.process === "finite") return 0;
    const leaving = Math.min(server.count, present / size) * rates.served(present, size);
    const waiting = disciplineStartsEveryArrival(model) ? 0 : Math.max(0, present - server.count * size);
    // Any patience runs out in a long enough queue, even if its mean is infinite.
    const reneging = rates.patience && waiting > 0 ? waiting / Math.min(distribution(rates.patience).mean, 1e50) : 0;
    return ratio(entering(rates, present), leaving + reneging);
  };
  const loadAt = (present: number): number => addUp(classes.map((rates) => lastingLoad(rates, present)));

  const top = most < Infinity ? most : (FAR.find((present) => !Number.isNaN(loadAt(present))) ?? LARGE);
  const offeredLoads = classes.map((rates) => ratio(entering(rates, top), server.count * rates.served(top, size)));
  const offeredLoad = addUp(offeredLoads);
  const load = server.count < Infinity && offeredLoad < Infinity ? (offeredLoad < 1e-30 ? 0 : offeredLoad) : null;
  const halt = deadlock(model, most);
  if (halt) return { load, stable: false, reason: `${halt}, so the load is never worked off` };
  if (classes.every(({ stream }) => stream.arrivals.process === "finite") || (bounded && !persistent))
    return stableWith(load, workloadLimitCaveat(model));

  const limitingLoad = loadAt(top);
  if (Number.isNaN(limitingLoad)) return stableWith(null, "the formulas give no number as system grows");
  const verdict = stabilityAt(limitingLoad, () => classes.every((rates) => isDeterministic(model, rates, loadAt)));
  const lasting = classes.map((rates) => lastingLoad(rates, top));
  const undecided =
    lostWork(model, limitingLoad) ??
    (verdict.stable ? overtaking(model, offeredLoads, lasting, bounded) : undefined) ??
    (differ && bounded && queue.patience && offeredLoad >= 1 ? PERSISTENT_AND_IMPATIENT : undefined);
  if (undecided) return { ...stableWith(load, undecided), watchesGrowth: true };
  const caveat = bounded ? retrialCaveat(model) : formulaCaveat(loadAt, limitingLoad);
  if (verdict.critical) return { ...stableWith(verdict.load, criticalCaveat(model)), critical: true };
  if (verdict.stable || caveat?.eitherWay) return stableWith(load, caveat?.text);
  const whose =
    differ && limitingLoad < 0.999 * offeredLoad ? "without the classes that have patience or finite sources, " : "";
  const why = bounded ? ", since refused customers never give up" : "";
  return { ...verdict, ...(whose && { load }), reason: whose + verdict.reason + why };
}

/** Whether every arrival starts at once, however many are present, so that its patience does not count. */
function disciplineStartsEveryArrival({ queue }: EventModel): boolean {
  return queue.discipline === "sharing" || (queue.discipline === "lifo" && queue.preempt !== undefined);
}

/** Why the load is not the share of their time that the servers need, if it is not. */
function lostWork(model: EventModel, limitingLoad: number): string | undefined {
  const { queue, server } = model;
  if (limitingLoad < NEGLIGIBLE) return undefined;
  if (hasAny(model, "restart", "resample"))
    return `with queue.preempt: ${queue.preempt} the load does not count the work that pre-emptions discard`;
  if (server.clock !== undefined && hasAny(model, "round-robin", "failures", "unequalSpeeds"))
    return "the load does not tell how long the servers wait for the clock";
  if (disciplineStartsEveryArrival(model) && queue.patience && server.failures && limitingLoad >= 1)
    return "only those who arrive during a repair can run out of patience, and how many do is not known";
  return undefined;
}

/**
 * A class with patience or finite sources limits itself. Where it waits its turn behind a long queue, it is hardly
 * served, and takes nothing from the other classes. Where it may overtake them, it takes up to its whole load.
 */
function overtaking(
  { queue }: EventModel,
  offered: readonly number[],
  lasting: readonly number[],
  bounded: boolean,
): string | undefined {
  const last = lasting.findLastIndex((load) => load > NEGLIGIBLE);
  const waitsItsTurn = ["fifo", "random", "round-robin", "sharing"].includes(queue.discipline) && !bounded;
  if (last < 0 || waitsItsTurn || offered.length === 1) return undefined;
  const taken = addUp(queue.discipline === "priority" && !bounded ? offered.slice(0, last + 1) : offered);
  return taken < 1 || taken <= addUp(lasting) + NEGLIGIBLE
    ? undefined
    : "the classes with patience or finite sources may leave the others too little of the servers' time";
}

/** Whether chance has no say in how many are present. The classes, the order of service and the phases may be random. */
function isDeterministic(model: EventModel, rates: MeanRates, loadAt: (present: number) => number): boolean {
  const { queue, server } = model;
  const { arrivals, group } = rates.stream;
  const regular =
    arrivals.process === "periodic" ||
    (arrivals.process === "renewal" && rates.lawsOf(arrivals.interarrival, 1).every(isFixed));
  if (!regular || !isFixed(group) || !switchesInFixedTime(model) || !refusesNobody(model)) return false;
  if (queue.join !== undefined && queue.join !== 1) return false;
  if (isByClass(server.time) && model.classes?.shares) return false;
  if (!isFixed(server.failures?.after) || !isFixed(server.failures?.repair)) return false;
  // A speed that only tends to the one that is needed lets the queue grow, though ever more slowly.
  if (typeof server.speed !== "number" && loadAt(LARGE) > 1 + LOAD_NOISE) return false;
  return batchSizes(model).every((n) => rates.lawsOf(rates.time, n).every(isFixed));
}

/**
 * For regular arrivals at a load of 1, where a server that idles while a refused customer is away never catches up.
 * The queue holds at most the largest burst of arrivals and a customer for each server.
 */
function refusesNobody(model: EventModel): boolean {
  if (!hasAny(model, "capacity", "workloadLimit")) return true;
  if (hasAny(model, "per-class", "unequalSpeeds", "failures")) return false;
  if (
    hasAny(model, "workloadLimit", "gapByCustomer", "timeByCustomer", "speedBySystem", "clock", "batch", "activation")
  )
    return false;
  const { arrivals, group, queue, server } = model;
  const burst = (arrivals.process === "periodic" ? arrivals.sources : 1) * (group ? distribution(group).mean : 1);
  return burst === 1 || (queue.capacity ?? Infinity) >= burst + server.count;
}

function criticalCaveat(model: EventModel): string | undefined {
  return hasAny(model, "speedBySystem") ? "the load tends to 1 as system grows" : undefined;
}

function ratio(entering: number, leaving: number): number {
  return entering === 0 ? 0 : entering / leaving;
}

function stableWith(load: number | null, caveat: string | undefined): Stability {
  return caveat === undefined ? { load, stable: true } : { load, stable: true, reason: `${caveat}, ${UNCERTAIN}` };
}

/** The most customers that can be present, or Infinity. */
export function mostPresent(model: EventModel): number {
  const { queue } = model;
  const streams = streamsOf(model);
  const sources = streams.some(({ group }) => group) ? Infinity : sourceCount(model);
  const most = Math.min(sources, roomOf(model));
  const rates = streams.map(({ arrivals, group }) =>
    arrivals.process === "poisson" && !group && !queue.retry ? arrivals.rate : 1,
  );
  const joins = allValues(queue.join ?? 1);
  if ([...rates, ...joins].every((formula) => typeof formula === "number")) return most;
  const gates = Array.from({ length: classCount(model) }, (_, i) =>
    [rates[i] ?? rates[0] ?? 1, joins[i] ?? joins[0]].map(bySystem),
  );
  const closed = (present: number): boolean => gates.every((both) => both.some((gate) => gate(present) === 0));
  // Tests every integer at first and then takes growing strides. A stride that ends closed is searched backwards.
  for (let open = 0, next = 1; open < Math.min(most, 1e9); open = next, next = Math.ceil(next * 1.0005)) {
    if (!closed(next)) continue;
    while (next - 1 > open && closed(next - 1)) next--;
    return Math.min(most, next);
  }
  return most;
}

/** Why service comes to a halt for good, if it does. */
function deadlock(model: EventModel, most: number): string | undefined {
  const { queue, server } = model;
  const needed = neededToStart(model);
  if (server.activation?.work !== undefined) {
    if (most < needed) return `at most ${most} are ever present, and their work may fall short of activation.work`;
    if (needed === Infinity && customersToReachWork(server).fewest === Infinity)
      return "no customer has any work, and activation.work is never reached";
  }
  if (most < needed) return `service needs ${needed} customers to start, but at most ${most} are ever present`;
  if (most < Infinity && most > 0 && bySystem(server.speed)(most) === 0 && !queue.patience)
    return `the speed is 0 once ${most} are present, and nobody more can come`;
  if (server.clock !== undefined && queue.capacity === 0)
    return "with a clock every arrival needs a waiting place, but queue.capacity is 0";
  return undefined;
}

/** The customers who may have to be waiting before a server that has no timer starts. */
export function neededToStart(model: EventModel): number {
  const { batch } = model.server;
  const threshold = batch && batch.timeout === undefined ? batch.threshold : 1;
  return Math.max(threshold, neededToSwitchOn(model));
}

function workloadLimitCaveat(model: EventModel): string | undefined {
  const { queue, server } = model;
  return (queue.workLimit ?? Infinity) < (server.activation?.work ?? Infinity) &&
    neededToStart(model) > 1 &&
    !queue.patience
    ? "queue.workLimit may refuse all arrivals before enough customers wait for service to start"
    : undefined;
}

/** Why the load does not decide whether there is a steady state. */
interface Caveat {
  readonly text: string;
  /** Whether a load of 1 or more may be stable, too. */
  readonly eitherWay?: boolean;
}

/** A load below 1 suffices if a large orbit keeps every server busy (Falin and Templeton 1997). */
function retrialCaveat({ queue, server }: EventModel): Caveat | undefined {
  const { patience, capacity, workLimit, retry } = queue;
  const memoryless = allValues(patience).every((law) => law?.dist === "exponential" && !law.shift);
  if (patience && capacity !== 0 && !(memoryless && workLimit === undefined))
    return { text: PERSISTENT_AND_IMPATIENT, eitherWay: true };
  const idling =
    (workLimit !== undefined && (server.count > 1 || server.batch !== undefined || server.clock !== undefined)) ||
    (server.activation !== undefined && capacity === 0) ||
    (server.clock !== undefined && (capacity ?? Infinity) < server.count * (server.batch?.max ?? 1));
  if (idling) return { text: "customers retry for ever, and servers may stand idle while they are refused" };
  const after = retry && distribution(retry.after);
  if (after && (after.integerValued || after.variance === 0 || retry.after.dist === "pmf"))
    return { text: "customers retry for ever at fixed intervals, which can keep them in step" };
  return undefined;
}

function formulaCaveat(loadAt: (present: number) => number, limitingLoad: number): Caveat | undefined {
  const nearby = Array.from({ length: 12 }, (_, i) => loadAt(LARGE + i));
  if (nearby.some((load) => load < 1 - 1e-3) && nearby.some((load) => load > 1 + 1e-3))
    return { text: "the load swings around 1 as system grows", eitherWay: true };
  // Raabe's test: a load that tends to 1 like 1 - a / system leaves a steady state only for a > 1.
  if (Math.abs(limitingLoad - 1) < 1e-12 && LARGE * (1 - nearby[0]) > 1.001)
    return { text: "the load tends to 1 as system grows and means may be infinite", eitherWay: true };
  return undefined;
}
