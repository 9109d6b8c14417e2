/** The times of fresh arrivals, in ticks. A group is one arrival. */
export interface EventArrivalSource {
  /** The time of the next arrival, or Infinity while none is scheduled. */
  readonly next: number;
  /** The number of changes of the source's own state so far, which can exceed the number of arrivals. */
  readonly steps: number;
  /** Whether a trace has come to its end. */
  readonly exhausted?: boolean;
  /** The arrival due `now` takes place; `customer` is the number of its last member. */
  advance(now: number, customer: number): void;
}
