/** The mean rates at which customers enter and leave an event model, given how many are present. */

import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { attempt, lazyBy } from "../../../numerics/lazy.js";
import { WorkLimit } from "../../../numerics/work-limit.js";
import { addUp } from "../../../scenario/add-up.js";
import { denoise, evaluate, type Formula } from "../../../scenario/expression/formula.js";
import { eventRate } from "../../../scenario/model/arrival-rate.js";
import { ofClass, streamOf } from "../../../scenario/model/classes.js";
import type { ArrivalStream, EventModel, Timing } from "../../../scenario/model/model.js";
import { efficiency } from "../../../scenario/model/servers.js";
import { specAt } from "../../../scenario/model/varying.js";
import { expectation } from "./expectation.js";
import { constantPoissonRate } from "./inputs.js";
import { RandomTime } from "./random-time.js";

/** Times that vary with `customer` are averaged over this many, which is a multiple of every period up to 8. */
const CUSTOMERS_AVERAGED = 840;
/** A service of more ticks than this is taken to be rounded up by half a tick on average. */
const MANY_TICKS = 1e4;
/** A service that overshoots a tick by this share of itself ends on it. */
export const TICK_ROUNDING = 1e-9;

/** `formula` as a function of `system`. It may be negative in states that are never reached, which reads as 0. */
export function bySystem(formula: Formula): (present: number) => number {
  if (typeof formula === "number") return () => formula;
  return (present) => Math.max(0, denoise(evaluate(formula, () => present)));
}

export class MeanRates {
  readonly join: (present: number) => number;
  readonly speed: (present: number) => number;
  readonly stream: ArrivalStream;
  readonly time: Timing;
  readonly patience: DistributionSpec | undefined;
  /** The share of the stream's customers that these rates are for. */
  private readonly share: number;

  /**
   * Where times use `customer`, the rates are those from `firstCustomer` on. Without a `classIndex` they are those of all
   * customers, who must then be alike.
   */
  constructor(
    private readonly model: EventModel,
    private readonly firstCustomer = 0,
    classIndex?: number,
  ) {
    const { classes, queue, server } = model;
    const index = classIndex ?? 0;
    this.join = bySystem(ofClass(queue.join ?? 1, index));
    this.speed = bySystem(server.speed);
    this.stream = streamOf(model, index) as ArrivalStream;
    this.time = ofClass(server.time, index);
    this.patience = ofClass(queue.patience, index);
    this.share = classIndex === undefined ? 1 : (classes?.shares?.[index] ?? 1);
  }

  /** First attempts per unit of time, group members counted singly. */
  offered(present: number): number {
    const { arrivals, group } = this.stream;
    const size = this.share * (group ? distribution(group).mean : 1);
    if (arrivals.process === "poisson") return size * bySystem(arrivals.rate)(present);
    if (arrivals.process !== "renewal") return size * eventRate(arrivals);
    return size / this.average(arrivals.interarrival, 1, (gap) => distribution(gap).mean);
  }

  /** The share of customers who do not balk for good, but join at once or on a later attempt. */
  joining(present: number): number {
    const join = this.join(present);
    const again = this.model.queue.retry?.probability ?? 0;
    return again === 1 ? 1 : join / (1 - (1 - join) * again);
  }

  /** Customers per unit of time from an average server that always finds a batch of `size`. */
  served(present: number, size: number): number {
    const speed = this.speed(present);
    return speed === 0 ? 0 : (size * efficiency(this.model.server)) / this.held([speed, size]);
  }

  /** The mean time for which a batch holds its server. It is remembered, since counting ticks can be slow. */
  private readonly held = lazyBy(([speed, size]: readonly number[]): number => {
    const { clock } = this.model.server;
    return this.average(this.time, size, (work) =>
      clock === undefined ? distribution(work).mean / speed : clock * meanTicks(work, clock * speed),
    );
  }, String);

  /** The laws of `timing` over which a rate is averaged, for a batch of `n`. */
  lawsOf(timing: Timing, n: number): DistributionSpec[] {
    const length = usesCustomer(timing) ? CUSTOMERS_AVERAGED : 1;
    return Array.from({ length }, (_, i) => specAt(timing, { n, customer: this.firstCustomer + i }));
  }

  private average(timing: Timing, n: number, read: (spec: DistributionSpec) => number): number {
    const values = this.lawsOf(timing, n).map(read);
    const rough = addUp(values) / values.length;
    // The second pass takes out the rounding of the first, so that a load of 1 comes out as 1.
    return Number.isFinite(rough) ? rough + addUp(values.map((value) => value - rough)) / values.length : rough;
  }
}

function usesCustomer(timing: Timing): boolean {
  return timing.dist === "varying" && timing.variables.includes("customer");
}

/** The ticks for which a service keeps its server from starting another: at least one. */
function meanTicks(spec: DistributionSpec, workPerTick: number): number {
  const work = distribution(spec);
  const longer = (ticks: number): number => work.tail(ticks * workPerTick * (1 + TICK_ROUNDING));
  if (work.variance === 0) return Math.max(1, Math.ceil(work.mean / workPerTick / (1 + TICK_ROUNDING)));
  if (work.mean > MANY_TICKS * workPerTick) return work.mean / workPerTick + 0.5;
  // A long tail is summed only until the midpoint rule is accurate for the rest.
  const last = work.decay === 0 ? MANY_TICKS + (10 * work.mean) / workPerTick : 100 * MANY_TICKS;
  let [mean, ticks] = [1, 1];
  for (let term = 1; term > 1e-15 && ticks < last; ticks++) {
    term = longer(ticks);
    mean += term;
  }
  if (work.tailIndex === Infinity && ticks < last) return mean;
  const from = (ticks - 0.5) * workPerTick;
  const rest = attempt(() => expectation(new RandomTime(spec).pieces(), (x) => x - from, new WorkLimit(), { from }));
  return mean + (rest ?? 0) / workPerTick;
}

/** The arrivals of a finite population per unit of time, with so many present, in service and due to retry. */
export function finiteRate(
  arrivals: Extract<EventModel["arrivals"], { process: "finite" }>,
): (present: number, serving: number, orbit?: number) => number {
  const { sources, excluding } = arrivals;
  const idle = distribution(arrivals.idle).mean;
  return (present, serving, orbit = 0) => {
    const silent = excluding === "system" ? present + orbit : excluding === "serving" ? serving : 0;
    return present + orbit >= sources ? 0 : (sources - silent) / idle;
  };
}

/** The rate of first attempts, with so many customers present and in service. */
export type OfferedRate = (present: number, serving: number) => number;

/** Only Poisson arrivals and finite sources have one. */
export function offeredRate(model: EventModel): OfferedRate | undefined {
  const { arrivals } = model;
  if (arrivals.process === "finite") return finiteRate(arrivals);
  const rate = arrivals.process === "poisson" ? arrivals.rate : constantPoissonRate(model);
  return rate === undefined ? undefined : bySystem(rate);
}
