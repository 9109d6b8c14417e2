/**
 * In floating point 0.1 + 0.2 overshoots 0.3, which would break ties at random. So the kernel counts time in ticks,
 * chosen so that every fixed time of the model is an integer number of them.
 */

import { type DistributionSpec, isContinuousFamily } from "../../distributions/spec.js";
import { LIMITS } from "../../scenario/limits.js";
import { common } from "../../scenario/model/classes.js";
import type { EventModel, Timing } from "../../scenario/model/model.js";
import { traceDuration } from "../../scenario/model/trace.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { specAt, usesColumns } from "../../scenario/model/varying.js";
import { memoised } from "../memoised.js";

/** With more ticks a unit, long runs would go beyond the integers that a double holds exactly. */
const MOST_TICKS = 1e9;
/** The relative rounding error of a few operations on a number that was meant to be an integer. */
const NOISE = 1e-13;
/** The number of values of `n` or `customer` at which a varying distribution is examined. */
const SAMPLED = 16;

/** Ticks in one unit of time. */
export const ticksPerUnit = memoised((model: EventModel): number => {
  const times = fixedTimes(model).filter((time) => time > 0);
  let ticks = 1;
  for (const [index, time] of times.entries()) {
    const factor = denominator(time * ticks, MOST_TICKS / ticks);
    if (factor !== undefined) ticks *= factor;
    else if (index === 0) ticks = 1 / time;
  }
  const { arrivals, server } = model;
  if (arrivals.process !== "trace" || !usesColumns(common(server.time))) return ticks;
  // Rows that were not looked at may have more decimals.
  while (10 * ticks <= Math.min(MOST_TICKS, LIMITS.magnitude / (arrivals.start + traceDuration(arrivals)))) ticks *= 10;
  return ticks;
});

/** Whether `difference` is no more than the rounding error of numbers as large as `size`. */
export function isNoise(difference: number, size: number): boolean {
  return Math.abs(difference) <= NOISE * size;
}

/** `value`, or the integer from which it differs only by rounding. */
export function snapped(value: number): number {
  const integer = Math.round(value);
  return isNoise(value - integer, integer) ? integer : value;
}

/** Work is counted in the time that it takes at this speed. */
export function baseSpeed({ server }: EventModel): number {
  return typeof server.speed === "number" ? server.speed : 1;
}

/** The times that should be integer numbers of ticks. The period of the clock comes first, since only it must be. */
export function fixedTimes(model: EventModel): number[] {
  const { arrivals, queue, server, observe } = model;
  const { activation, batch } = server;
  const largest = Math.min(batch?.max ?? Infinity, Math.max(1, queue.capacity ?? Infinity));
  const sizes = Array.from({ length: SAMPLED }, (_, i) =>
    Math.max(largest - i, Math.min(largest, batch?.threshold ?? 1)),
  );
  const services = atomsOfRows(model) ?? atomsOf(common(server.time), batch ? sizes : undefined);
  const work = [...services, queue.workLimit ?? 0];
  const gaps = "interarrival" in arrivals ? arrivals.interarrival : "idle" in arrivals ? arrivals.idle : undefined;
  return [
    server.clock ?? 0,
    ...work.map((amount) => amount / baseSpeed(model)),
    ...[gaps, queue.patience, queue.retry?.after, activation?.setup, activation?.shutdown].flatMap((law) =>
      atomsOf(common(law)),
    ),
    ...[batch?.timeout, activation?.t, observe?.time, "period" in arrivals ? arrivals.period : 0].map(
      (time) => time ?? 0,
    ),
    ...(arrivals.process === "trace" ? [1 / arrivals.ticksPerUnit, arrivals.start] : []),
  ];
}

/** Undefined unless the service time comes from the columns of a trace. */
function atomsOfRows({ arrivals, server: { time, batch } }: EventModel): number[] | undefined {
  if (arrivals.process !== "trace" || time.dist !== "varying" || !usesColumns(time)) return undefined;
  const timing = new TraceServiceTime(time, arrivals, false);
  return Array.from(arrivals.times.subarray(0, SAMPLED), (_, row) => {
    for (let member = 0; member < (batch?.max ?? 1); member++) timing.add(row);
    return atoms(timing.takeLaw());
  }).flat();
}

function atomsOf(timing: Timing | undefined, points?: readonly number[]): number[] {
  if (timing?.dist !== "varying") return timing ? atoms(timing) : [];
  return (points ?? [0]).flatMap((point) => atoms(specAt(timing, { n: point, customer: point })));
}

/** Numbers of which every atom of the law is a sum. */
export function atoms(spec: DistributionSpec): number[] {
  const shift = spec.shift ?? 0;
  switch (spec.dist) {
    case "constant":
      return [spec.value + shift];
    case "pmf":
      return Array.from(spec.values, (value) => value + shift);
    case "mixture":
      return [shift, ...spec.of.flatMap(atoms)];
    case "sum":
      return [shift, ...atoms(spec.of)];
    default:
      return isContinuousFamily(spec) ? [] : [1, shift];
  }
}

/** The least integer up to `most` whose product with `value` is an integer, found by continued fractions. */
function denominator(value: number, most: number): number | undefined {
  let [previous, current] = [0, 1];
  for (let rest = value; current <= most; ) {
    if (Number.isInteger(snapped(value * current))) return current;
    rest = 1 / (rest - Math.floor(rest));
    [previous, current] = [current, Math.floor(rest) * current + previous];
  }
  return undefined;
}
