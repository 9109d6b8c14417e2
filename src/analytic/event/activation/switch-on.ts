/**
 * The ways in which a server with Poisson arrivals can switch on: by which trigger, and with how many customers. The
 * times of arrival are independent of the work, so the probability of each way is a product of two factors.
 */
import { gammaAbove, gammaBelow, poissonMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Trigger } from "../../../scenario/measures/measure.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { EXACT_ONE, EXACT_ZERO, weightedSum } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import type { RandomTime } from "../shared/random-time.js";
import { type PartialMoments, sumsBelowThreshold } from "./partial-sums.js";

/** The list of the numbers of customers ends where the server stays off with a probability below this. */
const NEGLIGIBLE = 1e-60;
/** From so many customers on, the cost of one more is a guide to that of the rest. */
const SETTLED = 100;
const LISTING = "listing the customers that accumulate";

/** Expectations over the event that the work allows one way of switching on. */
export interface Work {
  readonly chance: number;
  /** The work of all customers present, and its square. */
  readonly sum: number;
  readonly square: number;
  /** The mean work of those but the last. They are exchangeable, whereas the last may have reached the threshold. */
  readonly earlier: number;
}

export interface SwitchOn {
  readonly trigger: Trigger;
  /** The customers present. */
  readonly count: number;
  /** The probability that the times of arrival allow it. */
  readonly inTime: number;
  /** Given that, the mean time from the first arrival to switching on, and its mean square. */
  readonly age: number;
  readonly ageSquare: number;
  readonly work: Work;
  /** A bound on the error of each entry of `work`. */
  readonly error: Work;
}

/** A number of customers that wait while the server stays off, and the mean time in a cycle for which they do. */
export interface StillOff {
  readonly count: number;
  /** The mean time, were it not for the threshold on the work. */
  readonly time: number;
  readonly below: PartialMoments;
}

export interface Accumulation {
  readonly ways: readonly SwitchOn[];
  readonly stillOff: readonly StillOff[];
}

export function accumulationOf(model: EventModel, rate: number, service: RandomTime, limit: WorkLimit): Accumulation {
  const { n = Infinity, t = Infinity, work } = model.server.activation ?? {};
  const nextSum = sumsBelowThreshold(model, service, limit);
  /** The probability that this many gaps end before the timer does. */
  const inTime = (gaps: number): number => (gaps === 0 || t === Infinity ? 1 : gammaBelow(gaps, rate * t));
  const [ways, stillOff]: [SwitchOn[], StillOff[]] = [[], []];
  let before: PartialMoments = [EXACT_ONE, EXACT_ZERO, EXACT_ZERO];
  const usualCount = Math.min(n, rate * t, (work ?? Infinity) / service.work.mean);
  for (let count = 1; ; count++) {
    const remaining = limit.remaining;
    limit.hold(100 * count, LISTING);
    limit.spend(2000, LISTING);
    const gaps = count - 1;
    const atArrival = {
      count,
      inTime: inTime(gaps),
      age: ((gaps / rate) * inTime(gaps + 1)) / inTime(gaps),
      ageSquare: (((gaps * count) / rate ** 2) * inTime(gaps + 2)) / inTime(gaps),
    };
    const reached = withOneMore(before, count, service);
    if (count === n) {
      ways.push({ trigger: "n", ...atArrival, ...split(reached) });
      return { ways, stillOff };
    }
    const below = nextSum();
    const staying = exchangeable(below, count);
    if (work !== undefined) ways.push({ trigger: "work", ...atArrival, ...split(less(reached, staying)) });
    const atTimer = { count, inTime: t < Infinity ? poissonMass(gaps, rate * t) : 0, age: t, ageSquare: t * t };
    if (atTimer.inTime > 0) ways.push({ trigger: "t", ...atTimer, ...split(staying) });
    stillOff.push({ count, time: inTime(count) / rate, below });
    const [{ value, error }] = below;
    if (value + error === 0 || inTime(count) === 0) return { ways, stillOff };
    if (value <= error || value * inTime(count) < NEGLIGIBLE) {
      // What is left out counts as an error of each trigger. It falls at least geometrically from here on.
      const bounds = split(withOneMore(below, count + 1, service));
      const rest = mapped(bounds.work, (own, key) => 10 * (Math.abs(own) + bounds.error[key]));
      const age = Math.min(t, (2 * count) / rate);
      const tail = { count: 2 * count, inTime: inTime(count), age, ageSquare: 2 * age ** 2 };
      const triggers = (["n", "work", "t"] as const).filter((key) => model.server.activation?.[key] !== undefined);
      for (const trigger of triggers) ways.push({ trigger, ...tail, work: mapped(rest, () => 0), error: rest });
      return { ways, stillOff };
    }
    // A list that cannot be finished is given up early. The half allows for later sums that cost less.
    if (count >= SETTLED) limit.foresee(((usualCount - count) * (remaining - limit.remaining)) / 2, LISTING);
    before = below;
  }
}

/** The probability that the age at switching on in this way exceeds `x`, with the factor `inTime` included. */
export function ageTail({ trigger, count, inTime }: SwitchOn, x: number, rate: number, t: number): number {
  if (x >= t || (count === 1 && trigger !== "t")) return 0;
  if (trigger === "t") return inTime;
  if (inTime < 0.5) return inTime - gammaBelow(count - 1, rate * x);
  return gammaAbove(count - 1, rate * x) - (t < Infinity ? gammaAbove(count - 1, rate * t) : 0);
}

type WorkValues = Readonly<Record<keyof Work, Value>>;

/** `count` customers, of whom all but the last have these moments. */
function withOneMore([chance, first, second]: PartialMoments, count: number, service: RandomTime): WorkValues {
  const sum = weightedSum([
    [1, first],
    [service.mean, chance],
  ]);
  const square = weightedSum([
    [1, second],
    [2 * service.mean, first],
    [service.moment(2), chance],
  ]);
  return { chance, sum, square, earlier: weightedSum([[1 / Math.max(1, count - 1), first]]) };
}

function exchangeable([chance, sum, square]: PartialMoments, count: number): WorkValues {
  return { chance, sum, square, earlier: count > 1 ? weightedSum([[1 / count, sum]]) : EXACT_ZERO };
}

function less(whole: WorkValues, part: WorkValues): WorkValues {
  return mapped(whole, (own, key) =>
    weightedSum([
      [1, own],
      [-1, part[key]],
    ]),
  );
}

function split(values: WorkValues): Pick<SwitchOn, "work" | "error"> {
  return { work: mapped(values, ({ value }) => value), error: mapped(values, ({ error }) => error) };
}

function mapped<From, To>(
  entries: Readonly<Record<keyof Work, From>>,
  change: (entry: From, key: keyof Work) => To,
): Record<keyof Work, To> {
  const of = (key: keyof Work): To => change(entries[key], key);
  return { chance: of("chance"), sum: of("sum"), square: of("square"), earlier: of("earlier") };
}
