export type SlotUse = "root" | "resolution" | "idle" | "data";

/** An access mechanism: who is sent in which slot. Slots are numbered from 0, and slot k ends at time k + 1. */
export interface AccessMechanism {
  /** The next slot that has to be simulated, or Infinity while there is nothing to send. */
  readonly next: number;
  /** The trees that count in `treeRate`, so far. */
  readonly trees: number;
  /** The trees begun and not yet resolved. */
  readonly pending: number;
  /** Measured trees and observations whose figures are not yet known. */
  readonly unfinished: number;
  /** Simulates slot `next`. */
  play(): void;
  /** Called while `next` is Infinity. Counts the empty root slots that ended by `now`, and checks for new requests. */
  catchUp(now: number): void;
  /** What `slot` is for, asked just before it. */
  useOf(slot: number): SlotUse;
}
