/**
 * In floating point 0.1 + 0.2 overshoots 0.3, which would break ties at random. So the kernel counts time in ticks,
 * chosen so that every fixed time of the model is an integer number of them.
 */

import { type DistributionSpec, isContinuousFamily } from "../../distributions/spec.js";
import { LIMITS } from "../../scenario/limits.js";
import { memoised } from "../../scenario/memoised.js";
import { allValues, ofClass, streamsOf } from "../../scenario/model/classes.js";
import type { EventModel, NetworkModel, Timing } from "../../scenario/model/model.js";
import { allSteps, stationModels } from "../../scenario/model/network.js";
import { largestBatch } from "../../scenario/model/servers.js";
import { traceDuration } from "../../scenario/model/trace.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { specAt, usesColumns } from "../../scenario/model/varying.js";

/** With more ticks a unit, long runs would go beyond the integers that a double holds exactly. */
const MOST_TICKS = 1e9;
/** The relative rounding error of a few operations on a number that was meant to be an integer. */
const NOISE = 1e-13;
/** The number of values of `n` or `customer` at which a varying distribution is examined. */
const SAMPLED = 16;
/** A longer list of values, as from a file, is reduced to a few that stand for it. */
const MANY_VALUES = 1000;

/** Each station as an event model. */
export const stationsOf = memoised((model: EventModel | NetworkModel): readonly EventModel[] =>
  model.kind === "event" ? [model] : stationModels(model),
);

/** Ticks in one unit of time. */
export const ticksPerUnit = memoised((model: EventModel | NetworkModel): number => {
  const times = fixedTimes(model).filter((time) => time > 0);
  let ticks = 1;
  for (const [index, time] of times.entries()) {
    const factor = denominator(time * ticks, MOST_TICKS / ticks);
    if (factor !== undefined) ticks *= factor;
    else if (index === 0) ticks = 1 / time;
  }
  const { arrivals } = model;
  const isFromRows = stationsOf(model).some(({ server }) => allValues(server.time).some(usesColumns));
  if (arrivals.process !== "trace" || !isFromRows) return ticks;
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

/** The share of a time or of work that rounding may change while the clock runs, as the recorders assume too. */
export const REST_TOLERANCE = 1e-9;

/**
 * What is left of `whole`, read off the clock. Fixed times are whole ticks, so a rest that only rounding keeps off one
 * is put on it. Errors then do not pile up from one stretch to the next, and ties stay ties.
 */
export function snappedRest(rest: number, whole: number): number {
  const tick = Math.round(rest);
  return Math.abs(rest - tick) <= REST_TOLERANCE * whole ? Math.abs(tick) : Math.max(0, rest);
}

/** Work is counted in the time that it takes at this speed. */
export function baseSpeed({ server }: Pick<EventModel, "server">): number {
  return typeof server.speed === "number" ? server.speed : 1;
}

/** The times that should be integer numbers of ticks. The period of the clock comes first, since only it must be. */
export const fixedTimes = memoised((model: EventModel | NetworkModel): number[] => {
  const times = model.kind === "event" ? fixedTimesOfStation(model) : fixedTimesOfNetwork(model);
  // The bounds of a schedule can tie with other events only if those have fixed times too.
  if (!model.schedule || times.every((time) => time === 0)) return times;
  return [...times, ...generators(model.schedule.bounds)];
});

function fixedTimesOfNetwork(model: NetworkModel): number[] {
  const attempts = Array.from({ length: SAMPLED }, (_, i) => i + 1);
  const ofSteps = allSteps(model).flatMap((step) =>
    step.type === "to" ? [...atomsOf(step.timeout), ...atomsOf(step.backoff, attempts.slice(0, step.retries))] : [],
  );
  const clocks = model.stations.flatMap(({ server }) => server.clock ?? []);
  return [...new Set([...clocks, ...stationsOf(model).flatMap(fixedTimesOfStation), ...ofSteps])];
}

function fixedTimesOfStation(model: EventModel): number[] {
  const { arrivals, queue, server, observe } = model;
  const { activation, batch } = server;
  const largest = largestBatch(model);
  const sizes = Array.from({ length: SAMPLED }, (_, i) =>
    Math.max(largest - i, Math.min(largest, batch?.threshold ?? 1)),
  );
  const times = [server.time, ...[...new Set(server.scheduled?.time)].slice(0, MANY_VALUES)];
  const services = times
    .flatMap((time) => allValues(time))
    .flatMap((time) => atomsOfRows(model, time) ?? atomsOf(time, batch ? sizes : undefined));
  const changing = server.scheduled?.speed?.filter((speed) => typeof speed === "number") ?? [];
  const speeds = [...new Set([baseSpeed(model), ...(server.speeds ?? []), ...changing])].slice(0, SAMPLED);
  const processes = streamsOf(model).map((stream) => stream.arrivals);
  const gaps = processes.map((own) =>
    "interarrival" in own ? own.interarrival : "idle" in own ? own.idle : undefined,
  );
  const laws = [...gaps, ...allValues(queue.patience), queue.retry?.after, activation?.setup, activation?.shutdown];
  return [
    server.clock ?? 0,
    ...speeds.flatMap((speed) =>
      [...services, queue.workLimit ?? 0, activation?.work ?? 0].map((work) => work / speed),
    ),
    ...[...laws, server.failures?.after, server.failures?.repair].flatMap((law) => atomsOf(law)),
    ...[batch?.timeout, activation?.t, queue.quantum, observe?.time].map((time) => time ?? 0),
    ...processes.map((own) => ("period" in own ? own.period : 0)),
    ...(arrivals.process === "trace" ? [1 / arrivals.ticksPerUnit, arrivals.start] : []),
  ];
}

/** Undefined unless `time` comes from the columns of a trace. */
function atomsOfRows({ arrivals, server }: EventModel, time: Timing): number[] | undefined {
  if (arrivals.process !== "trace" || time.dist !== "varying" || !usesColumns(time)) return undefined;
  const timing = new TraceServiceTime(time, arrivals, false);
  const rows: number[] = [];
  for (let row = 0; row < arrivals.times.length && rows.length < SAMPLED; row++) {
    // The expression of one class need not give a valid time for the rows of another.
    if (!arrivals.classes || ofClass(server.time, arrivals.classes[row]) === time) rows.push(row);
  }
  return rows.flatMap((row) => {
    for (let member = 0; member < (server.batch?.max ?? 1); member++) timing.add(row);
    return atoms(timing.takeLaw());
  });
}

function atomsOf(timing: Timing | undefined, points?: readonly number[]): number[] {
  if (timing?.dist !== "varying") return timing ? atoms(timing) : [];
  return (points ?? [0]).flatMap((point) => atoms(specAt(timing, { n: point, customer: point, attempt: point })));
}

/** Numbers of which every atom of the law is a sum. */
export function atoms(spec: DistributionSpec): number[] {
  const shift = spec.shift ?? 0;
  switch (spec.dist) {
    case "constant":
      return [spec.value + shift];
    case "pmf":
      return spec.values.length > MANY_VALUES
        ? [shift, ...generators(spec.values)]
        : Array.from(spec.values, (value) => value + shift);
    case "mixture":
      return [shift, ...spec.of.flatMap(atoms)];
    case "sum":
      return [shift, ...atoms(spec.of)];
    default:
      return isContinuousFamily(spec) ? [] : [1, shift];
  }
}

/** The least of many ascending values, the step of their lattice, and the first few that lie on no lattice. */
function generators(values: ArrayLike<number>): number[] {
  const strays: number[] = [];
  let ticks = 1;
  for (let n = 0; n < values.length && strays.length < SAMPLED; n++) {
    const factor = denominator(values[n] * ticks, MOST_TICKS / ticks);
    if (factor === undefined) strays.push(values[n]);
    else ticks *= factor;
  }
  return [1 / ticks, values[0] || values[1], ...strays];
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
