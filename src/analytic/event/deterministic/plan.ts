/** A model in which nothing is random, with every time as a whole number of one step, so that ties are exact. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { classCount, ofClass, streamsOf } from "../../../scenario/model/classes.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { batchSizes, isFixed } from "../../shared/deterministic.js";

/** The most steps in one unit of time, and the relative error within which a time counts as a fraction. */
const MOST_STEPS = 1e9;
const ROUNDING = 1e-13;
/** Sums of times up to this many steps stay exact. */
const LONGEST = 2 ** 44;
const LARGEST_BATCH = 1e4;

/** A limit or a timer that is not set is Infinity. Work is counted in the time that it takes. */
export interface Plan {
  /** The steps in one unit of time. */
  readonly steps: number;
  readonly speed: number;
  /** One for each class. */
  readonly streams: readonly { readonly gap: number; readonly size: number; readonly patience: number }[];
  /** By class or, at a batch server, by the size of the batch. */
  readonly services: readonly number[];
  readonly discipline: EventModel["queue"]["discipline"];
  readonly capacity: number;
  readonly workLimit: number;
  readonly servers: number;
  readonly clock?: number;
  readonly batch?: { readonly max: number; readonly threshold: number; readonly timeout: number };
  readonly activation?: Readonly<Record<"n" | "t" | "work" | "setup" | "shutdown", number>>;
}

/** Undefined if something is random, and a reason if the path cannot be followed exactly. */
export function planOf(model: EventModel): Plan | string | undefined {
  const { batch } = model.server;
  if (model.classes?.shares || streamsOf(model).length !== classCount(model)) return undefined;
  if (batch && (batch.max > LARGEST_BATCH || model.queue.capacity !== undefined)) return undefined;
  const times: number[] = [];
  const inUnits = planWith(model, 1, (time) => {
    times.push(time);
    return time;
  });
  if (times.some(Number.isNaN) || inUnits.streams.some(({ size }) => Number.isNaN(size))) return undefined;
  // What takes no time would come between the other events of its instant.
  const durations = [...inUnits.streams.flatMap(({ gap, patience }) => [gap, patience]), ...inUnits.services];
  if (durations.includes(0)) return undefined;
  const finite = times.filter((time) => time < Infinity);
  const steps =
    decimalSteps(finite) ?? finite.reduce((known, time) => known * denominatorOf(known * time, MOST_STEPS / known), 1);
  if (!finite.every((time) => time * steps <= LONGEST))
    return "nothing is random, but the times are not multiples of a common step";
  return planWith(model, steps, (time) => Math.round(time * steps));
}

/** Every time passes through `convert`. One that is random is NaN. */
function planWith(model: EventModel, steps: number, convert: (time: number) => number): Plan {
  const { queue, server } = model;
  const { batch, activation } = server;
  const speed = server.speed as number;
  const fixed = (spec: DistributionSpec | undefined, absent: number): number =>
    !spec ? absent : isFixed(spec) ? distribution(spec).mean : NaN;
  const service = (index: number, n: number): number =>
    convert(fixed(specAt(ofClass(server.time, index), { n }), NaN) / speed);
  const streams = streamsOf(model).map(({ arrivals, group }, index) => {
    const gap = arrivals.process === "renewal" ? specAt(arrivals.interarrival, {}) : undefined;
    return {
      gap: convert(fixed(gap, NaN)),
      size: Math.round(fixed(group, 1)),
      patience: convert(fixed(ofClass(queue.patience, index), Infinity)),
    };
  });
  const services = batch ? [] : streams.map((_, index) => service(index, 1));
  if (batch) for (const size of batchSizes(model)) if (size > 0) services[size] = service(0, size);
  return {
    steps,
    speed,
    streams,
    services,
    discipline: queue.discipline,
    capacity: queue.capacity ?? Infinity,
    workLimit: convert((queue.workLimit ?? Infinity) / speed),
    servers: server.count,
    clock: server.clock && convert(server.clock),
    batch: batch && { max: batch.max, threshold: batch.threshold, timeout: convert(batch.timeout ?? Infinity) },
    activation: activation && {
      n: activation.n ?? Infinity,
      t: convert(activation.t ?? Infinity),
      work: convert((activation.work ?? Infinity) / speed),
      setup: convert(fixed(activation.setup, 0)),
      shutdown: convert(fixed(activation.shutdown, 0)),
    },
  };
}

/** The least power of ten that makes every time whole. A continued fraction may take a long decimal for another fraction. */
function decimalSteps(times: readonly number[]): number | undefined {
  for (let steps = 1; steps <= MOST_STEPS; steps *= 10)
    if (times.every((time) => Math.abs(time * steps - Math.round(time * steps)) <= 2 * Number.EPSILON * time * steps))
      return steps;
  return undefined;
}

/** The denominator of the first convergent of the continued fraction that meets `value`, or NaN if it exceeds `most`. */
function denominatorOf(value: number, most: number): number {
  for (let [before, denominator, rest] = [0, 1, value]; denominator <= most; ) {
    const multiple = value * denominator;
    if (Math.abs(multiple - Math.round(multiple)) <= ROUNDING * multiple) return denominator;
    rest = 1 / (rest % 1);
    [before, denominator] = [denominator, before + Math.floor(rest) * denominator];
  }
  return NaN;
}
