/**
 * A queue discipline: the order in which waiting customers are served. A customer is a number that means nothing to the
 * queue, which only has to return each one exactly once.
 */
export interface WaitingLine {
  /**
   * `rank` is the customer's class, 0 being the highest; `now` is the time of its arrival. `work` is its service time
   * at speed 1, which is given only under the library's option `disciplineUsesWork`.
   */
  add(customer: number, rank: number, now: number, work?: number): void;
  /** Removes the customer to be served next. Called only while somebody waits. */
  take(now: number): number;
  /** A customer has run out of patience. Without this method it stays in the queue, and is skipped when it is taken. */
  remove?(customer: number, now: number): void;
  /** Who waits, from the head of the queue on, with `RESERVED` for a reserved place. Only `steps` uses it. */
  contents?(): number[];
}

/** A queue that may be given customers before they arrive, provided that later arrivals have higher numbers. */
export interface LookaheadQueue extends WaitingLine {
  /** As `take`, but the customers numbered `absent` or higher have not arrived yet. */
  takeBelow(absent: number): number;
}

export const RESERVED = -1;

/** What a discipline of the user's own is told about the run. */
export interface LineContext {
  /** The names of the classes, highest first, so that `rank` indexes them. Empty without classes. */
  readonly classes: readonly string[];
  readonly parameters: Readonly<Record<string, number>>;
  /** Uniform on [0, 1), from a stream of the queue's own, so that a run can be repeated. */
  random(): number;
}

/** The default export of a `discipline` module. It is called once for each replication. */
export type LineFactory = (context: LineContext) => WaitingLine;
