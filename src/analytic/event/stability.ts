/**
 * Whether an event model has a steady state. It compares the rates of entering and leaving when the system is fullest.
 */

import { distribution } from "../../distributions/index.js";
import { ScenarioError } from "../../scenario/error.js";
import { common } from "../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel } from "../../scenario/model/model.js";
import { batchSizes, isFixed, switchesInFixedTime } from "../shared/deterministic.js";
import { LOAD_NOISE, stabilityAt } from "../shared/load.js";
import type { Stability, StabilityRule } from "../solver.js";
import { bySystem, MeanRates, usesCustomer } from "./shared/rates.js";

/** Values of `system` that stand for its limit at infinity. The first at which the formulas give a number is used. */
const FAR = [1e100, 1e15, 1e6, 1e3, 100];
/** The value of `system` at which a load that tends to 1 is examined more closely. */
const LARGE = 1e6;
const UNCERTAIN = "so a steady state is not certain; watch whether the simulated queue drifts";

export const eventStability: StabilityRule<EventModel> = {
  accepts: [
    ["poisson", "rateBySystem", "renewal", "gapByCustomer", "modulated", "finite", "periodic"],
    ["groups", "classes"],
    [...SIZE_BLIND, "sharing", "capacity", "balking", "workloadLimit", "retries", "patience"],
    ["servers", "unlimitedServers", "timeByCustomer", "speedBySystem", "clock", "collisions"],
    ["batch", "timeByBatchSize", "batchTimeout", "activation", "activationTimer", "setup", "shutdown"],
    ["atTime", "atCustomer"],
  ],
  judge(model) {
    const { arrivals, server, observe } = model;
    const numbered =
      usesCustomer(common(server.time)) || (arrivals.process === "renewal" && usesCustomer(arrivals.interarrival));
    if (observe) return { load: numbered ? null : judge(model, new MeanRates(model)).load, stable: true };
    return numbered ? judgeByCustomer(model) : judge(model, new MeanRates(model));
  },
};

function judgeByCustomer(model: EventModel): Stability {
  try {
    const [early, late] = [1e4, 1e8].map((customer) => judge(model, new MeanRates(model, customer)));
    if (!early.stable && !late.stable) return late;
    if (early.load === late.load) return late;
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
  }
  return { load: null, stable: true, reason: `the times keep changing with customer, ${UNCERTAIN}, or set observe` };
}

function judge(model: EventModel, rates: MeanRates): Stability {
  const { arrivals, queue, server } = model;
  const most = mostPresent(model);
  const persistent = queue.retry?.probability === 1;
  const bounded = most < Infinity || queue.workLimit !== undefined;
  // Behind a full queue, persistent customers keep every place taken, but a batch is no larger than the queue.
  const size = Math.min(server.batch?.max ?? 1, persistent ? Math.max(1, queue.capacity ?? Infinity) : Infinity);
  const entering = (present: number): number => {
    const before = most < Infinity && !persistent ? Math.max(0, present - 1) : present;
    return rates.offered(before) * rates.joining(before);
  };
  const leaving = (present: number): number => Math.min(server.count, present / size) * rates.served(present, size);
  const patience = queue.patience && distribution(common(queue.patience)).mean;
  const reneging = (present: number): number =>
    patience === undefined || present <= server.count * size ? 0 : (present - server.count * size) / patience;
  const loadAt = (present: number): number => ratio(entering(present), leaving(present) + reneging(present));

  const top = most < Infinity ? most : (FAR.find((present) => !Number.isNaN(loadAt(present))) ?? LARGE);
  const offeredLoad = ratio(entering(top), server.count * rates.served(top, size));
  const load = server.count < Infinity && offeredLoad < Infinity ? (offeredLoad < 1e-30 ? 0 : offeredLoad) : null;
  const halt = deadlock(model, most, rates);
  if (halt) return { load, stable: false, reason: `${halt}, so the load is never worked off` };
  if (arrivals.process === "finite" || (bounded && !persistent)) return stableWith(load, workloadLimitCaveat(model));

  const limitingLoad = loadAt(top);
  if (Number.isNaN(limitingLoad)) return stableWith(null, "the formulas give no number as system grows");
  const caveat = bounded ? retrialCaveat(model) : formulaCaveat(loadAt, limitingLoad);
  const verdict = stabilityAt(limitingLoad, () => isDeterministic(model, rates, loadAt));
  if (verdict.critical) return { ...stableWith(verdict.load, criticalCaveat(model)), critical: true };
  if (verdict.stable || caveat?.eitherWay) return stableWith(load, caveat?.text);
  return { ...verdict, reason: verdict.reason + (bounded ? ", since refused customers never give up" : "") };
}

/** Whether chance has no say in how many are present. The classes, the order of service and the phases may be random. */
function isDeterministic(model: EventModel, rates: MeanRates, loadAt: (present: number) => number): boolean {
  const { arrivals, group, queue, server } = model;
  const regular =
    arrivals.process === "periodic" ||
    (arrivals.process === "renewal" && rates.lawsOf(arrivals.interarrival, 1).every(isFixed));
  if (!regular || !isFixed(group) || !switchesInFixedTime(model) || !refusesNobody(model)) return false;
  if (queue.join !== undefined && queue.join !== 1) return false;
  // A speed that only tends to the one that is needed lets the queue grow, though ever more slowly.
  if (typeof server.speed !== "number" && loadAt(LARGE) > 1 + LOAD_NOISE) return false;
  return batchSizes(model).every((n) => rates.lawsOf(common(server.time), n).every(isFixed));
}

/**
 * For regular arrivals at a load of 1, where a server that idles while a refused customer is away never catches up.
 * The queue holds at most the largest burst of arrivals and a customer for each server.
 */
function refusesNobody(model: EventModel): boolean {
  if (!hasAny(model, "capacity", "workloadLimit")) return true;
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
export function mostPresent({ arrivals, queue, server, group }: EventModel): number {
  const sources = arrivals.process === "finite" && !group ? arrivals.sources : Infinity;
  const most = Math.min(sources, (queue.capacity ?? Infinity) + server.count * (server.batch?.max ?? 1));
  const rate = arrivals.process === "poisson" && !group && !queue.retry ? arrivals.rate : 1;
  if (typeof rate === "number" && typeof (queue.join ?? 1) === "number") return most;
  const [rateAt, join] = [bySystem(rate), bySystem(common(queue.join ?? 1))];
  const closed = (present: number): boolean => rateAt(present) === 0 || join(present) === 0;
  // Tests every integer at first and then takes growing strides. A stride that ends closed is searched backwards.
  for (let open = 0, next = 1; open < Math.min(most, 1e9); open = next, next = Math.ceil(next * 1.0005)) {
    if (!closed(next)) continue;
    while (next - 1 > open && closed(next - 1)) next--;
    return Math.min(most, next);
  }
  return most;
}

/** Why service comes to a halt for good, if it does. */
function deadlock({ queue, server }: EventModel, most: number, rates: MeanRates): string | undefined {
  const needed = neededToStart(server);
  if (most < needed) return `service needs ${needed} customers to start, but at most ${most} are ever present`;
  if (most < Infinity && most > 0 && rates.speed(most) === 0 && !queue.patience)
    return `the speed is 0 once ${most} are present, and nobody more can come`;
  if (server.clock !== undefined && queue.capacity === 0)
    return "with a clock every arrival needs a waiting place, but queue.capacity is 0";
  return undefined;
}

function neededToStart({ batch, activation }: EventModel["server"]): number {
  const threshold = batch && batch.timeout === undefined ? batch.threshold : 1;
  return Math.max(threshold, activation?.t === undefined ? (activation?.n ?? 1) : 1);
}

function workloadLimitCaveat({ queue, server }: EventModel): string | undefined {
  return queue.workLimit !== undefined && neededToStart(server) > 1 && !queue.patience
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
  const memoryless = patience?.dist === "exponential" && !patience.shift && workLimit === undefined;
  if (patience && capacity !== 0 && !memoryless)
    return { text: "customers retry for ever, and how many then run out of patience is not known", eitherWay: true };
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
