import type { TraceArrivals } from "../../../scenario/model/model.js";
import type { Supply } from "../supply.js";
import { snapped } from "../timebase.js";
import type { Source } from "./source.js";

/** Rows with the same time arrive one after the other, in the order of the file. */
export class TraceSource implements Source {
  next: number;
  exhausted = false;
  readonly steps = 0;
  private readonly times: Float64Array;
  private readonly start: number;
  /** The kernel's ticks in one of the trace's. */
  private readonly scale: number;
  private row = 0;

  constructor({ times, start, ticksPerUnit }: TraceArrivals, supply: Supply) {
    this.times = times;
    this.start = supply.inTicks(start);
    this.scale = supply.inTicks(1 / ticksPerUnit);
    this.next = this.start;
  }

  advance(): void {
    this.exhausted = ++this.row === this.times.length;
    this.next = this.exhausted ? Infinity : this.start + snapped(this.times[this.row] * this.scale);
  }
}
