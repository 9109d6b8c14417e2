/** Discrete times as integer multiples of a common step, the tick, and one step of Lindley's recursion in ticks. */
import { lazyBy } from "../../../numerics/lazy.js";
import { convolve, plus, proportions, total, trim } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { pmfLaw } from "../../shared/laws.js";
import type { NamedResults } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { LIST_FLOOR, type RandomTime } from "../shared/random-time.js";
import { inTicks, onLattice } from "../shared/real-laws.js";

export const LATTICE_ACCURACY = 1e-9;
/** A tick below this share of the longest time does not count as a lattice. */
const FINEST = 1e-7;

export class Lattice {
  readonly tick: number;
  /** An arrival is admitted if it finds fewer ticks of work than this. */
  readonly maxWork: number;
  private readonly workPerTick: number;

  constructor(
    { queue, server }: EventModel,
    times: readonly RandomTime[],
    readonly limit: WorkLimit,
  ) {
    this.tick = commonTick(times);
    this.workPerTick = this.tick * (server.speed as number);
    this.maxWork = queue.capacity === 0 ? 1 : Math.ceil(inTicks(queue.workLimit ?? Infinity, this.workPerTick));
  }

  /** The pmf of a time, in ticks. */
  readonly pmf = lazyBy(({ atoms }: RandomTime): Float64Array => {
    const length = 1 + atoms().reduce((most, { shift }) => Math.max(most, Math.round(shift / this.tick)), 0);
    this.limit.hold(20 * length, "listing a time in steps");
    const masses = new Float64Array(length);
    for (const { weight, shift } of atoms()) masses[Math.round(shift / this.tick)] += weight;
    return masses;
  });

  /** The pmf of the work just after an arrival. */
  afterArrival(found: Float64Array, service: RandomTime): Float64Array {
    const admitted = convolve(found.subarray(0, this.maxWork), this.pmf(service), this.limit);
    return plus(admitted, found.slice().fill(0, 0, this.maxWork));
  }

  /** The law of X - Y: `rest` from 0 on, and the mass below 0. */
  difference(x: Float64Array, y: Float64Array): { rest: Float64Array; below: number } {
    const masses = convolve(x, y.slice().reverse(), this.limit);
    return { rest: masses.slice(y.length - 1), below: total(masses.subarray(0, y.length - 1)) };
  }

  /** The law of `unit` times a number with these weights. */
  law(weights: Float64Array, unit = this.tick): Law {
    const sum = total(weights);
    if (!(sum > 0)) throw new Unsolved("it never occurs in this system, so it has no distribution");
    const masses = proportions(trim(weights));
    // A list that was cut short ends in masses as small as the cut.
    const absoluteError = masses[masses.length - 1] * sum < 1e-25 ? LIST_FLOOR / sum : 0;
    return onLattice(pmfLaw(masses, { relativeError: LATTICE_ACCURACY, absoluteError }), unit);
  }

  /** The results for a customer who finds work of the pmf `found`. */
  customerResults(found: () => Float64Array, service: RandomTime): NamedResults {
    const share = (masses: Float64Array): Value => rounded(total(masses), LATTICE_ACCURACY, LIST_FLOOR);
    const wait = (): Float64Array => found().subarray(0, this.maxWork);
    const loss = (): Value => share(found().subarray(this.maxWork));
    return {
      accuracy: LATTICE_ACCURACY,
      served: () => share(wait()),
      laws: {
        workFound: () => this.law(found(), this.workPerTick),
        wait: () => this.law(wait()),
        delay: () => this.law(convolve(wait(), this.pmf(service), this.limit)),
      },
      scalars: { loss, blocking: loss },
    };
  }
}

/** The longest time of which every value is a multiple, by Euclid's algorithm. */
function commonTick(times: readonly RandomTime[]): number {
  const values = times.flatMap(({ atoms }) => atoms().map(({ shift }) => shift)).filter((value) => value > 0);
  const longest = values.reduce((a, b) => Math.max(a, b), 0);
  let tick = values[0] ?? 1;
  for (const value of values) {
    let [larger, smaller] = [value, tick];
    while (smaller > FINEST * longest)
      [larger, smaller] = [smaller, Math.abs(larger - Math.round(larger / smaller) * smaller)];
    tick = value / Math.round(value / larger);
  }
  if (values.some((value) => !(Math.abs(value - Math.round(value / tick) * tick) <= 1e-13 * value)))
    throw new Unsolved("the times are not multiples of a common step");
  return tick;
}
