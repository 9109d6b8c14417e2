import { lazyBy } from "../../../numerics/lazy.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw, pmfLaw } from "../../shared/laws.js";
import { ONE, rounded, ZERO } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { serviceLaw } from "../shared/service-law.js";
import { TINY } from "./counting.js";
import { impatience, nobodyWaits, steadySpeed } from "./features.js";

/** Long-run rates, in customers per unit of time, and shares. */
export interface Traffic {
  /** First attempts, and those of them that are refused. */
  readonly offered: number;
  readonly blocked: number;
  /** Later attempts, and those of them that are refused. */
  readonly retried: number;
  readonly blockedAgain: number;
  readonly abandoned: number;
  readonly served: number;
  /** Batches, or single services. */
  readonly services: number;
  /** The mean number of busy servers. */
  readonly busy: number;
  readonly asleep: number;
  /** A bound on the share of time that these leave out. */
  readonly cutOff: number;
}

export interface Facts {
  /** By the quantity's name. `wait`, `delay` and `batchDelay` are those of `fifo`, or of `sharing`. */
  law(name: string): Law | undefined;
  /** Means that come cheaper than their law. */
  mean?(name: string): Value | undefined;
  traffic(): Traffic;
}

const ROUNDING = 1e-10;
const ORDERED = ["wait", "delay", "batchDelay"];

export function solutionFrom(model: EventModel, facts: Facts, cost: number): Solution {
  const inOrder = ["fifo", "sharing"].includes(model.queue.discipline) || nobodyWaits(model);
  const lawOf = lazyBy((name: string) => obviousLaw(model, name) ?? facts.law(name));
  const law = ({ name, phase }: Quantity): Law | undefined =>
    phase === undefined && (inOrder || !ORDERED.includes(name)) ? lawOf(name) : undefined;

  /** Little's law holds under any order, but not for those served where others give up. */
  const mean = ({ name, phase, class: tagged }: Quantity): Value | undefined => {
    if (phase !== undefined || obviousLaw(model, name)) return undefined;
    if (name !== "wait" && name !== "delay") return facts.mean?.(name);
    const favoured = tagged !== undefined && model.queue.discipline === "priority" && !inOrder;
    const present = impatience(model) === 0 && !favoured && lawOf(name === "wait" ? "queue" : "system")?.mean();
    if (!present) return undefined;
    const { served } = facts.traffic();
    return { value: present.value / served, error: (present.error + ROUNDING * present.value) / served };
  };

  const answeredWithin = (time: number): Value | undefined => {
    const waited = inOrder && !model.queue.retry ? lawOf("wait")?.cdf(time) : undefined;
    if (!waited) return undefined;
    const { served, offered } = facts.traffic();
    const share = served / offered;
    return { value: share * waited.value, error: share * (waited.error + ROUNDING * waited.value) };
  };

  return {
    cost,
    law,
    moment: (quantity, which) => (which === "mean" ? mean(quantity) : undefined),
    scalar(scalar) {
      if (model.observe) return undefined;
      return scalar.within === undefined ? trafficScalar(model, scalar, facts) : answeredWithin(scalar.within);
    },
    whyNot: ({ name }) =>
      !inOrder && ORDERED.includes(name) ? `its law is solved for fifo, not for ${model.queue.discipline}` : undefined,
  };
}

function obviousLaw(model: EventModel, name: string): Law | undefined {
  if (name === "orbit" && !model.queue.retry) return constantLaw(0);
  if (!nobodyWaits(model) || model.observe?.customer !== undefined) return undefined;
  if (name === "wait" || name === "queue") return constantLaw(0);
  const speed = steadySpeed(model);
  const { time } = model.server;
  return name === "delay" && speed && time.dist !== "varying" ? serviceLaw(time, speed) : undefined;
}

function trafficScalar({ queue, server }: EventModel, { name }: Scalar, facts: Facts): Value | undefined {
  const again = queue.retry?.probability ?? 0;
  const refuses = queue.capacity !== undefined || queue.join !== undefined;
  if (server.collisions && server.count > 1 && (name === "loss" || name === "throughput")) return undefined;
  if (name === "loss" && (again === 1 || !refuses)) return ZERO;
  if ((name === "blocking" && !refuses) || (name === "abandonment" && !queue.patience)) return ZERO;
  if (name === "attempts" && again === 0) return ONE;
  const traffic = facts.traffic();
  const { offered, blocked, served, services, cutOff } = traffic;
  const share = (value: number): Value => ({ value, error: ROUNDING * value + cutOff + TINY });
  switch (name) {
    case "throughput":
      return rounded(served, ROUNDING);
    case "utilisation":
      return share(traffic.busy / server.count);
    case "loss":
      return share(((1 - again) * (blocked + traffic.blockedAgain)) / offered);
    case "blocking":
      return share(blocked / offered);
    case "attempts":
      return share(1 + traffic.retried / offered);
    case "abandonment":
      return share(traffic.abandoned / offered);
    case "asleep":
      return share(traffic.asleep);
    case "batchRate":
      return rounded(services, ROUNDING);
    case "fill":
      return server.batch && share(served / services / server.batch.max);
    default:
      return undefined;
  }
}

/** The law of a count of customers, with the bound that the model sets it. */
export function countLaw(model: EventModel, name: string, shares: ArrayLike<number>, cutOff: number): Law {
  const { queue, server } = model;
  const serving = queue.discipline === "sharing" ? Infinity : server.count * (server.batch?.max ?? 1);
  const waiting = queue.capacity ?? Infinity;
  const bounds: Record<string, number> = {
    queue: waiting,
    serving,
    system: waiting + serving,
    found: waiting + serving,
    batchSize: server.batch?.max ?? 1,
  };
  const max = bounds[name] ?? Infinity;
  return pmfLaw(shares, { relativeError: ROUNDING, absoluteError: cutOff + TINY, max });
}
