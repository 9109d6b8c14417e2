import type { TraceArrivals } from "../../../scenario/model/model.js";
import type { ReplicationContext } from "../context.js";
import { snapped } from "../timebase.js";
import type { EventArrivalSource } from "./source.js";

/** Rows with the same time arrive one after the other, in the order of the file. */
export class TraceSource implements EventArrivalSource {
  next: number;
  exhausted = false;
  readonly steps = 0;
  private readonly times: Float64Array;
  private readonly start: number;
  /** The number of the kernel's ticks in one tick of the trace. */
  private readonly scale: number;
  private row = 0;

  constructor({ times, start, ticksPerUnit }: TraceArrivals, context: ReplicationContext) {
    this.times = times;
    this.start = context.inTicks(start);
    this.scale = context.inTicks(1 / ticksPerUnit);
    this.next = this.start;
  }

  advance(): void {
    this.exhausted = ++this.row === this.times.length;
    this.next = this.exhausted ? Infinity : this.start + snapped(this.times[this.row] * this.scale);
  }
}
