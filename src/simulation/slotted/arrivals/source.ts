/**
 * A slotted arrival process, given as the sequence of slots in which something happens. Slots are numbered from 1, and
 * slot k ends at time k. A new source already stands at its first such slot.
 */
export interface SlotSource {
  /** No slot between the last one and this has arrivals. Infinity if there will be no more. */
  readonly next: number;
  /** The arrivals in slot `next`. It is 0 where only the source's own state changes. */
  readonly count: number;
  /** The slots and changes of state gone through one by one so far, where these can outnumber the arrivals. */
  readonly steps: number;
  /** Whether a trace has come to its end. */
  readonly exhausted?: boolean;
  advance(): void;
  /**
   * Draws again whatever lies beyond boundary `now` and is memoryless, so that the copies made by splitting diverge.
   */
  redraw?(now: number): void;
}

/** Gives the class of each customer of the current slot in turn, in the order in which they join. */
export interface ClassSequence {
  next(): number;
}

export class OneClass implements ClassSequence {
  next(): number {
    return 0;
  }
}
