/**
 * The order in which waiting customers are served. A customer is a number that means nothing to the line; it only has
 * to hand each one back, once.
 */
export interface WaitingLine {
  /** `rank` is the customer's class, 0 being the highest; `now` is the time of its arrival. */
  add(customer: number, rank: number, now: number): void;
  /** Removes the customer to be served next. Called only while somebody waits. */
  take(now: number): number;
  /** Who waits, from the head of the line on, with `RESERVED` for a reserved place. Only `steps` uses it. */
  contents?(): number[];
}

/** A line that may be told of customers before they come, provided that later ones have higher numbers. */
export interface LookaheadQueue extends WaitingLine {
  /** As `take`, while those from number `absent` on have yet to come. */
  takeBelow(absent: number): number;
}

export const RESERVED = -1;

/** What a user's own line is told about the run. */
export interface LineContext {
  /** The names of the classes, by rank; empty without classes. */
  readonly classes: readonly string[];
  readonly parameters: Readonly<Record<string, number>>;
  /** Uniform on [0, 1), from a stream of the line's own, so that a run can be repeated. */
  random(): number;
}

/** The default export of a `discipline` module. It is called once for each replication. */
export type LineFactory = (context: LineContext) => WaitingLine;
