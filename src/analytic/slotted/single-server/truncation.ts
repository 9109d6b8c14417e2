/** The queue with its distributions as truncated arrays, and the error bounds of what is computed from them. */

import { lazyBy } from "../../../numerics/lazy.js";
import { capped, type Pmf, PmfArithmetic, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Trigger } from "../../../scenario/measures/measure.js";
import { refinedLaw, refinedValue } from "../../shared/accuracy.js";
import { type PmfOptions, pmfLaw } from "../../shared/laws.js";
import { compoundOf, type MeanVariance, meanVarianceOf, passageOf } from "../../shared/mean-variance.js";
import { rawMoment } from "../../shared/raw-moments.js";
import { EXACT_ZERO } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { ArrivalCounts } from "./counts.js";
import { DurationPmf } from "./duration.js";
import type { SingleQueue } from "./queue.js";

/** See `PmfArithmetic` for the two fields. */
const TRUNCATIONS = [
  { tolerance: 1e-22, effort: 4e8 },
  { tolerance: 1e-45, effort: 4e9 },
  { tolerance: 1e-110, effort: 6e9 },
  { tolerance: 1e-270, effort: 6e9 },
];
type Truncation = (typeof TRUNCATIONS)[number];
/** The error bounds have a wide margin, and a retry can cost ten times the first attempt. */
const RETRY = { overstatement: { moment: 10, probability: 10 } };
/** A generous bound on the number of arrays that are trimmed on the way to a result. */
const TRIMMINGS = 1e5;

export class TruncatedQueue {
  readonly counts: ArrivalCounts;
  readonly service: DurationPmf;

  constructor(
    readonly queue: SingleQueue,
    readonly arithmetic: PmfArithmetic,
    /** Only for a cycle: its periods, `accumulated` and waits are then those of the cycles with this trigger. */
    protected readonly trigger?: Trigger,
  ) {
    this.counts = new ArrivalCounts(queue, arithmetic);
    this.service = new DurationPmf(queue.time, arithmetic);
  }

  /** The probability of what the figures are conditioned on. Its inverse magnifies the errors of truncation. */
  get share(): number {
    return 1;
  }

  /** The number waiting after one more slot of arrivals. */
  afterSlot(waiting: Pmf): Pmf {
    return capped(this.arithmetic.addNarrowly(waiting, this.counts.all), this.queue.capacity);
  }

  /** The busy period that starts with `work`, and in which each slot brings `count` customers more. */
  timeToClear(work: MeanVariance, count: Pmf = this.counts.all): MeanVariance {
    return passageOf(work, compoundOf(meanVarianceOf(count), this.queue.service));
  }
}

/** A law as far as it was computed. The masses need not sum to 1: they are normalised when read. */
export interface TruncatedLaw extends Pick<PmfOptions, "min" | "max"> {
  readonly masses: Pmf;
  /** The mass past the end, where only the head of the law was within reach. */
  readonly beyond?: Value;
  /** The absolute error of each entry, where a subtraction was needed. */
  readonly errors?: Pmf;
}

/** Gives each figure at the first truncation that is fine enough for it. `build` is called once for each truncation. */
export class Truncations<Q extends TruncatedQueue> {
  private readonly at: (truncation: Truncation) => Q;
  /** |1 - load|, but at least 1 / capacity. Its inverse magnifies every error. */
  private readonly slack: number;
  /** The length of a long wait: the busy period that a long service starts. */
  private readonly longWait: number;

  constructor(queue: SingleQueue, limit: WorkLimit, build: (arithmetic: PmfArithmetic) => Q) {
    this.slack = Math.min(1, Math.max(Math.abs(1 - queue.load), 1 / queue.capacity));
    const { mean, variance } = queue.service;
    this.longWait = (mean + variance / mean) / this.slack;
    const customersPerCycle = 1 + Math.min(queue.n, queue.rate * queue.t);
    const damping = (this.slack ** 2 * Math.min(1, ...queue.rates.filter((rate) => rate > 0))) / customersPerCycle;
    this.at = lazyBy(({ tolerance, effort }) => {
      const floor = Math.max(1e-305, (tolerance * damping) / TRIMMINGS);
      return build(new PmfArithmetic(limit, tolerance, floor, effort));
    });
  }

  /** The error that `compute` gives need only cover truncation: rounding is added here. */
  value(compute: (truncated: Q) => Value): Value {
    const valueAt = (truncation: Truncation): Value => {
      const truncated = this.at(truncation);
      const { value, error } = compute(truncated);
      return { value, error: error / truncated.share + this.rounding(0) * Math.abs(value) };
    };
    return refinedValue(TRUNCATIONS, valueAt, RETRY);
  }

  law(compute: (truncated: Q) => TruncatedLaw): Law {
    const lawAt = (truncation: Truncation): Law => {
      const found = compute(this.at(truncation));
      const tolerance = truncation.tolerance / this.at(truncation).share;
      return lawOf(found, tolerance, this.rounding(found.masses.length), this.longWait);
    };
    return refinedLaw(TRUNCATIONS, lawAt, RETRY);
  }

  private rounding(length: number): number {
    return 1e-12 + 2e-15 * length + 1e-14 / this.slack;
  }
}

function lawOf(
  { masses, beyond = EXACT_ZERO, errors, min = 0, max = Infinity }: TruncatedLaw,
  tolerance: number,
  relativeError: number,
  longWait: number,
): Law {
  const weight = total(masses) + beyond.value;
  if (weight === 0) throw new Unsolved("the phase or class that it refers to never occurs, or is too rare to resolve");
  const rest = { value: beyond.value / weight, error: beyond.error / weight };
  const scaled = masses.slice();
  for (let k = 0; k < scaled.length; k++) scaled[k] /= weight;
  const absoluteError = tolerance / Math.min(1, weight);
  const head = pmfLaw(scaled, { cutOff: rest.value + rest.error, relativeError, absoluteError, min, max });
  if (beyond === EXACT_ZERO && !errors) return head;

  const known = pmfLaw(scaled, { relativeError, absoluteError, min, max });
  const tail = (x: number): Value => {
    if (x < min || x >= Math.min(max, masses.length)) return head.tail(x);
    const { value, error } = known.tail(x);
    return { value: value + rest.value, error: error + rest.error + Number.EPSILON * (value + rest.value) };
  };
  const cancellation = pmfLaw(errors?.map((error) => error / weight) ?? [0]);
  const widened = ({ value, error }: Value, more: number): Value => ({ value, error: error + more });
  // If only the head is known, the unseen tail may add much to a moment. The head may even end before one service does.
  const unseen = (moment: Value, order: number): number =>
    rest.value > 0 ? 1e3 * Math.max(moment.error, rest.value * longWait ** order) : 0;
  return {
    mean: () => widened(head.mean(), cancellation.mean().value + unseen(head.mean(), 1)),
    variance: () =>
      widened(head.variance(), cancellation.mean().value * 3 * masses.length + unseen(head.variance(), 2)),
    moment(request) {
      const found = rawMoment(head, request);
      return widened(found, rawMoment(cancellation, request).value + unseen(found, request.order));
    },
    tail: (x) => widened(tail(x), x < min ? 0 : cancellation.tail(x).value),
    cdf: (x) => widened(head.cdf(x), x < min ? 0 : cancellation.cdf(x).value),
    mass: (x) => widened(head.mass(x), cancellation.mass(x).value),
  };
}

/** The delay: a wait plus a service time. */
export function withService(
  { masses, beyond, errors, min = 0, max = Infinity }: TruncatedLaw,
  { queue, service }: TruncatedQueue,
): TruncatedLaw {
  const sum = service.addTo(masses);
  const spill = beyond ? total(sum.subarray(masses.length)) : 0;
  return {
    masses: beyond ? sum.subarray(0, masses.length) : sum,
    beyond: beyond && { value: beyond.value + spill, error: beyond.error },
    errors: errors && service.addTo(errors),
    min: min + queue.service.min,
    max: max + queue.service.max,
  };
}
