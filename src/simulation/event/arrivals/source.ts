import type { EventClock, TimeHolder } from "../time/clock.js";

/** The times of fresh arrivals, in ticks. A group is one arrival. */
export interface EventArrivalSource extends TimeHolder {
  /** The time of the next arrival, or Infinity while none is scheduled. */
  readonly next: number;
  /** The number of changes of the source's own state so far, which can exceed the number of arrivals. */
  readonly steps: number;
  /** The number of arrivals whose times it holds, if that can be more than one. */
  readonly scheduled?: number;
  /** Whether a trace has come to its end. */
  readonly exhausted?: boolean;
  /** The arrival that is due takes place; `customer` is the number of its last member. */
  advance(clock: EventClock, customer: number): void;
}
