import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import type { Variates } from "../../random/variates.js";
import { sizeBiasedMean } from "../../timescales.js";
import type { ClassCounts } from "../meters/class-counts.js";
import type { ArrivalSchedule, EventArrivalSource } from "./source.js";
import type { Intensity, Population } from "./state-dependent-poisson.js";

/** A finite population. Each source is idle for a time, sends, and becomes idle again when what it sent has left. */
export class FiniteSource implements EventArrivalSource {
  private readonly sources: number;
  private readonly idle: Pick<Variates, "next">;
  private readonly firstIdle: Pick<Variates, "next">;

  constructor(sources: number, idle: Pick<Variates, "next">, firstIdle = idle) {
    this.firstIdle = firstIdle;
    this.sources = sources;
    this.idle = idle;
  }

  begin(schedule: ArrivalSchedule): void {
    for (let source = 0; source < this.sources; source++) schedule.after(this.firstIdle.next());
  }

  advance(): void {}

  returned(schedule: ArrivalSchedule): void {
    schedule.after(this.idle.next());
  }
}

/**
 * The span over which the first idle times of a long run are spread, or 0 if they are ordinary draws. Sources with
 * regular idle times that began together would keep meeting each other for far longer than any warm-up.
 */
export function startingSpan(idle: DistributionSpec): number {
  const { mean, variance, max } = distribution(idle);
  return max < Infinity || variance < mean ** 2 / 4 ? sizeBiasedMean(idle) : 0;
}

/**
 * The arrival rate of a finite population whose sources go on sending while their customers wait (van den Broek 2001,
 * §12.7). It is 0 once as many customers are present as there are sources.
 */
export class FiniteSourceIntensity implements Intensity {
  private readonly sources: number;
  private readonly ratePerSource: number;
  private readonly excludesServing: boolean;
  private readonly counts: ClassCounts | undefined;
  private readonly classIndex: number;

  /** With `counts`, only the customers of one class count against the sources. */
  constructor(sources: number, ratePerSource: number, excludesServing: boolean, counts?: ClassCounts, classIndex = 0) {
    this.counts = counts;
    this.classIndex = classIndex;
    this.sources = sources;
    this.ratePerSource = ratePerSource;
    this.excludesServing = excludesServing;
  }

  of(station: Population): number {
    const { counts, classIndex } = this;
    const serving = counts ? counts.serving[classIndex] : station.serving;
    if (serving + (counts ? counts.waiting[classIndex] : station.waiting) >= this.sources) return 0;
    return this.ratePerSource * (this.sources - (this.excludesServing ? serving : 0));
  }
}
