import type { Inflow } from "../arrivals/source.js";
import type { EventStationView } from "../station-view.js";
import type { AgeTimer } from "./age-timer.js";
import type { EventStartRule } from "./rule.js";

/**
 * A batch starts once `threshold` customers wait, or the oldest has reached the timeout. Without a timeout, the last
 * customers of a trace start too.
 */
export class BatchThresholdRule implements EventStartRule {
  private readonly threshold: number;
  private readonly timeout: AgeTimer | undefined;
  private readonly source: Inflow;

  constructor(threshold: number, timeout: AgeTimer | undefined, source: Inflow) {
    this.threshold = threshold;
    this.timeout = timeout;
    this.source = source;
  }

  get awaitsGroup(): boolean {
    return true;
  }

  allows(station: EventStationView): boolean {
    return station.waiting >= this.threshold || (this.timeout?.hasRunOut() ?? this.source.exhausted ?? false);
  }

  /** A threshold above the capacity is never reached, since the customers before the last could not all have waited. */
  allowsAtOnce({ capacity }: EventStationView, waiting: number): boolean {
    return waiting >= this.threshold && this.threshold <= Math.max(1, capacity);
  }
}
