/** The times of fresh arrivals, in ticks. A group is one arrival. */
export interface EventArrivalSource {
  /** Infinity while there is none in prospect. */
  readonly next: number;
  /** Changes of its own state so far, which can outnumber the arrivals. */
  readonly steps: number;
  /** Whether a trace has come to its end. */
  readonly exhausted?: boolean;
  /** The arrival due `now` takes place; `customer` is the number of its last member. */
  advance(now: number, customer: number): void;
}
