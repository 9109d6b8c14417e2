/**
 * What becomes of those who arrive in each slice, and the moments of their times. They are followed forward to the end
 * of their slice. One backward pass gives what is yet to come from there, so the work is linear in the slices.
 */
import { eventWeights } from "../../../numerics/markov/uniformisation.js";
import { dot, largest } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Value } from "../../solver.js";
import { CUT_OFF, ForwardChain } from "./forward-chain.js";
import { meanOf, type Pass, type Slice } from "./pass.js";
import { birthRate, erlangReach } from "./rates.js";
import { ABANDONED, DONE, SERVING, type Servers, serversOf, Tagged, taggedUnder, WAITING } from "./tagged.js";

const WHAT = "following the customers of each interval";

export interface Question {
  /** The customers that count. `stranded` are those who wait for ever. */
  readonly outcome: "served" | "abandoned" | "stranded";
  /** The time T whose moments are wanted, and the highest power of it. */
  readonly time?: "wait" | "delay";
  readonly order: number;
}

/** For each power r up to the order, and each slice: the sum of T^r / r! over the customers who count. */
export function outcomes(pass: Pass, repeats: boolean, question: Question, limit: WorkLimit): Value[][] {
  const { slices } = pass;
  const last = slices[slices.length - 1];
  let [future, count] = [
    repeats ? atLeaving(taggedUnder(last.average), question) : atEnd(last, question),
    last.rates.count,
  ];
  const sums = future.map(() => new Array<Value>(slices.length));
  const periods = repeats ? periodsToLeave(slices) : 0;
  // A refusal at once leaves the work to the measures that need only the counts.
  limit.foresee(total(slices.map((slice) => leastWork(slice, future.length, periods))), WHAT);
  for (let period = periods; period >= 0; period--)
    for (let index = slices.length - 1; index >= 0; index--) {
      const slice = slices[index];
      const rise = count - slice.rates.count;
      future = future.map((after) => taggedUnder(slice.average).takeFrom(after, rise));
      if (period === 0)
        for (const [power, sum] of sumsOf(slice, future, pass, question, limit).entries()) sums[power][index] = sum;
      future = earlier(future, slice, question, limit);
      count = slice.rates.count;
    }
  return sums;
}

/** Nearly all the operations that a slice takes for so many powers: once forward, and backward in each period. */
function leastWork({ rates, average, duration }: Slice, powers: number, periods: number): number {
  const states = taggedUnder(average);
  const mean = duration * states.rateUnder(serversOf(rates));
  const steps = (mean + 10 * Math.sqrt(mean) + 5) * powers * states.cost;
  return 2 * steps + (periods + 1) * (2000 + 1.5 * steps);
}

/** `future` is that at the end of the slice. */
function sumsOf(slice: Slice, future: readonly Tagged[], pass: Pass, question: Question, limit: WorkLimit): Value[] {
  const admitted = slice.duration * meanOf(slice, birthRate);
  if (admitted === 0) return future.map(() => ({ value: 0, error: 0 }));
  const past = arrivalsAtEnd(slice, question, limit);
  // Each dropped state could have met these arrivals, and have held so many of them at the end.
  const missed = pass.absolute * (admitted + future[0].width + 1);
  const most = future.map(({ values }) => largest(values));
  return future.map((_, power) => {
    let [value, bound] = [0, 0];
    for (let part = 0; part <= power; part++) {
      value += dot(past[part].values, future[power - part].values);
      bound += slice.duration ** part * (part === power ? 1 : most[power - part]);
    }
    return { value: slice.weight * value, error: slice.weight * (3 * pass.relative * value + missed * bound) };
  });
}

/** For each power r: the customers of a slice by their state at its end, each weighted by (its T so far)^r / r!. */
function arrivalsAtEnd(slice: Slice, { order, time }: Question, limit: WorkLimit): Tagged[] {
  const chain = new ForwardChain(slice, limit);
  const weights = eventWeights(chain.rate * slice.duration, CUT_OFF);
  const [now, end] = [0, 1].map(() => Array.from({ length: order + 1 }, () => taggedUnder(slice.average)));
  limit.spend(weights.at.length * (2 * order + 2) * now[0].cost, WHAT);
  const servers = serversOf(slice.rates);
  chain.run(weights, (event) => {
    for (let power = order; power >= 0; power--) {
      if (weights.at[event] > CUT_OFF / 100) end[power].add(now[power], weights.at[event]);
      now[power].step(servers, chain.rate);
      if (power > 0) addTime(now[power], now[power - 1], 1 / chain.rate, time);
    }
    chain.addAdmitted(now[0]);
  });
  return end;
}

/** The future at the start of a slice, from that at its end, which is used up. */
function earlier(future: readonly Tagged[], slice: Slice, { time }: Question, limit: WorkLimit): Tagged[] {
  const servers = serversOf(slice.rates);
  const rate = future[0].rateUnder(servers);
  const { at } = eventWeights(rate * slice.duration, CUT_OFF);
  limit.spend(2000 + 1.5 * at.length * future.length * future[0].cost, WHAT);
  const start = future.map(() => taggedUnder(slice.average));
  for (let event = 0; event < at.length; event++)
    for (let power = future.length - 1; power >= 0; power--) {
      if (at[event] > CUT_OFF / 100) start[power].add(future[power], at[event]);
      future[power].stepBack(servers, rate);
      if (power > 0) addTime(future[power], future[power - 1], 1 / rate, time);
    }
  return start;
}

/** The growth of T^r / r! in a short time is that time × T^(r-1) / (r-1)!, in the states in which T runs. */
function addTime({ values }: Tagged, { values: lower }: Tagged, span: number, time: Question["time"]): void {
  for (let at = time === "delay" ? SERVING : WAITING; at < values.length; at++) values[at] += span * lower[at];
}

/** The future of those who no longer wait, but for the rest of a service. */
function atLeaving({ rows, width }: Tagged, { outcome, order }: Question): Tagged[] {
  const future = Array.from({ length: order + 1 }, () => new Tagged(rows, width));
  if (outcome === "served") future[0].values.fill(1, DONE, WAITING);
  if (outcome === "abandoned") future[0].values[ABANDONED] = 1;
  return future;
}

/** The future after one pass, when the last values hold for ever. Each state leads only to earlier ones. */
function atEnd(last: Slice, question: Question): Tagged[] {
  const future = atLeaving(taggedUnder(last.average), question);
  const { count, service, reneging }: Servers = serversOf(last.rates);
  future.forEach(({ values, rows, width, stride }, power) => {
    const lower = future[power - 1]?.values;
    if (lower && question.time === "delay") values[SERVING] = lower[SERVING] / service;
    for (let row = 0; row < rows; row++)
      for (let ahead = 0, at = WAITING + row * stride; ahead < width; ahead++, at++) {
        const completes = (count + row) * service;
        const rate = completes + reneging * (ahead + 1);
        const moves =
          completes * values[at - (row > 0 ? stride : 1)] + reneging * (ahead * values[at - 1] + values[ABANDONED]);
        values[at] = rate > 0 ? (moves + (lower?.[at] ?? 0)) / rate : Number(question.outcome === "stranded" && !lower);
      }
  });
  return future;
}

/** The periods within which a customer has all but surely left. */
function periodsToLeave(slices: readonly Slice[]): number {
  const inPeriod = (rate: (servers: Servers) => number): number =>
    total(slices.map(({ duration, rates }) => duration * rate(serversOf(rates))));
  const ahead = slices.reduce(
    (most, { rates, average }) => Math.max(most, rates.count + average.rows + average.first + average.width),
    0,
  );
  const waiting = Math.min(
    erlangReach(ahead) / inPeriod(({ count, service }) => count * service),
    erlangReach(0) / inPeriod(({ reneging }) => reneging),
  );
  return Math.ceil(waiting) + Math.ceil(erlangReach(0) / inPeriod(({ service }) => service));
}
