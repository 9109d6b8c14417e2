import type { TraceArrivals } from "../../../scenario/model/model.js";
import type { ReplicationContext } from "../context.js";
import type { EventClock, OriginMove } from "../time/clock.js";
import { snapped } from "../timebase.js";
import type { EventArrivalSource } from "./source.js";

/** Rows with the same time arrive one after the other, in the order of the file. */
export class TraceSource implements EventArrivalSource {
  next: number;
  exhausted = false;
  readonly steps = 0;
  private readonly times: Float64Array;
  /** The number of the kernel's ticks in one tick of the trace. */
  private readonly scale: number;
  private row = 0;

  constructor({ times, start, ticksPerUnit }: TraceArrivals, context: ReplicationContext) {
    this.times = times;
    this.scale = context.inTicks(1 / ticksPerUnit);
    this.next = context.inTicks(start);
  }

  originMoved(move: OriginMove): void {
    this.next = move.of(this.next);
  }

  advance(clock: EventClock): void {
    const { times } = this;
    this.exhausted = ++this.row === times.length;
    this.next = this.exhausted ? Infinity : clock.after(snapped((times[this.row] - times[this.row - 1]) * this.scale));
  }
}
