/** Arrays are first computed to a depth that serves most questions, and again deeper for one that needs it. */

import { lazyBy } from "../../../numerics/lazy.js";
import { type Pmf, PmfArithmetic, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { refinedLaw, refinedValue } from "../../shared/accuracy.js";
import { pmfLaw } from "../../shared/laws.js";
import { weightedSum, ZERO } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { ArrivalCounts } from "./counts.js";
import { DurationPmf } from "./duration.js";
import type { SingleQueue } from "./queue.js";

const DEPTHS = [
  { tolerance: 1e-22, effort: 4e8 },
  { tolerance: 1e-45, effort: 4e9 },
  { tolerance: 1e-110, effort: 6e9 },
  { tolerance: 1e-270, effort: 6e9 },
];
/** Room for the number of arrays that are trimmed on the way to a result. */
const TRIMMINGS = 1e5;

/** A queue with its distributions as arrays of one depth. */
export interface TruncatedQueue {
  readonly queue: SingleQueue;
  readonly arithmetic: PmfArithmetic;
  readonly counts: ArrivalCounts;
  readonly service: DurationPmf;
}

/** A law as far as it was computed. The masses need not sum to 1: they are scaled when read. */
export interface TruncatedLaw {
  readonly masses: Pmf;
  /** The mass past the end, where only the head of the law was within reach. */
  readonly beyond?: Value;
  /** The absolute error of each entry, where a subtraction was needed. */
  readonly errors?: Pmf;
  /** Known ends of the support. */
  readonly min?: number;
  readonly max?: number;
}

export class Truncations<Stage extends { readonly truncated: TruncatedQueue }> {
  private readonly stageAt: (depth: (typeof DEPTHS)[number]) => Stage;
  /** The distance from saturation, or what finite room makes of it. Its inverse magnifies every error. */
  private readonly slack: number;

  constructor(queue: SingleQueue, limit: WorkLimit, stage: (truncated: TruncatedQueue) => Stage) {
    this.slack = Math.min(1, Math.max(Math.abs(1 - queue.load), 1 / queue.capacity));
    const customersPerCycle = 1 + Math.min(queue.n, queue.rate * queue.t);
    const damping = (this.slack ** 2 * Math.min(1, ...queue.rates.filter((rate) => rate > 0))) / customersPerCycle;
    this.stageAt = lazyBy(({ tolerance, effort }) => {
      const arithmetic = new PmfArithmetic(
        limit,
        tolerance,
        Math.max(1e-305, (tolerance * damping) / TRIMMINGS),
        effort,
      );
      return stage({
        queue,
        arithmetic,
        counts: new ArrivalCounts(queue, arithmetic),
        service: new DurationPmf(queue.time, arithmetic),
      });
    });
  }

  /** A figure from `compute`, whose error need only cover what was trimmed: rounding is added here. */
  value(compute: (stage: Stage) => Value): Value {
    const figureAt = (depth: (typeof DEPTHS)[number]): Value => {
      const { value, error } = compute(this.stageAt(depth));
      return { value, error: error + this.rounding(0) * Math.abs(value) };
    };
    return refinedValue(DEPTHS, figureAt);
  }

  law(compute: (stage: Stage) => TruncatedLaw): Law {
    const lawAt = (depth: (typeof DEPTHS)[number]): Law => {
      const stage = this.stageAt(depth);
      const found = compute(stage);
      return lawOf(found, stage.truncated.arithmetic.tolerance, this.rounding(found.masses.length));
    };
    return refinedLaw(DEPTHS, lawAt);
  }

  private rounding(length: number): number {
    return 1e-12 + 2e-15 * length + 1e-14 / this.slack;
  }
}

function lawOf(
  { masses, beyond = ZERO, errors, min = 0, max = Infinity }: TruncatedLaw,
  tolerance: number,
  relativeError: number,
): Law {
  const weight = total(masses) + beyond.value;
  if (weight === 0) throw new Unsolved("the case that it speaks of never arises, or is too rare to resolve");
  const rest = { value: beyond.value / weight, error: beyond.error / weight };
  const scaled = masses.slice();
  for (let k = 0; k < scaled.length; k++) scaled[k] /= weight;
  const absoluteError = tolerance / Math.min(1, weight);
  const head = pmfLaw(scaled, { cutOff: rest.value + rest.error, relativeError, absoluteError, min, max });
  if (beyond === ZERO && !errors) return head;

  const known = pmfLaw(scaled, { relativeError, absoluteError, min, max });
  const tail = (x: number): Value =>
    x >= min && x < Math.min(max, masses.length)
      ? weightedSum([
          [1, known.tail(x)],
          [1, rest],
        ])
      : head.tail(x);
  const doubt = pmfLaw(errors?.map((error) => error / weight) ?? [0]);
  const widened = ({ value, error }: Value, more: number): Value => ({ value, error: error + more });
  // A tail too long to follow says little of the moments.
  const unseen = (moment: Value): number => (rest.value > 0 ? 1e3 * moment.error : 0);
  return {
    mean: () => widened(head.mean(), doubt.mean().value + unseen(head.mean())),
    variance: () => widened(head.variance(), doubt.mean().value * 3 * masses.length + unseen(head.variance())),
    tail: (x) => widened(tail(x), x < min ? 0 : doubt.tail(x).value),
    cdf: (x) => widened(head.cdf(x), x < min ? 0 : doubt.cdf(x).value),
    mass: (x) => widened(head.mass(x), doubt.mass(x).value),
  };
}

/** The delay that goes with a wait. */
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
