/** A trace in slots, for the slot kernel and the contention channel. */
import type { TraceArrivals } from "../../../scenario/model/model.js";
import type { SlotSource } from "./source.js";

/** A time that falls short of a slot boundary by less than this relative amount counts as on it. */
const ROUNDING = 8 * Number.EPSILON;

/** Slot k runs from time k - 1 up to, but not including, time k. */
export function slotOf({ start, times, ticksPerUnit }: TraceArrivals, row: number): number {
  return Math.floor((start + times[row] / ticksPerUnit) * (1 + ROUNDING)) + 1;
}

export class TraceSlots implements SlotSource {
  next = 0;
  count = 0;
  exhausted = false;
  readonly steps = 0;
  /** The first row of slot `next`. */
  row = 0;
  readonly skipped: number;
  private readonly trace: TraceArrivals;

  /** The first `skipped` slots are left out. */
  constructor(trace: TraceArrivals, skipped = 0) {
    this.trace = trace;
    this.skipped = skipped;
    this.advance();
  }

  advance(): void {
    const { trace } = this;
    const rows = trace.times.length;
    this.row += this.count;
    this.count = 0;
    this.exhausted = this.row === rows;
    const slot = this.exhausted ? Infinity : slotOf(trace, this.row);
    while (this.row + this.count < rows && slotOf(trace, this.row + this.count) === slot) this.count++;
    this.next = slot - this.skipped;
  }
}
