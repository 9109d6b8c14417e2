import type { TraceArrivals } from "../../../scenario/model/model.js";
import type { KernelContext } from "../context.js";
import { snapped } from "../timebase.js";
import type { ArrivalSchedule, EventArrivalSource } from "./source.js";

/** Rows with the same time arrive one after the other, in the order of the file. */
export class TraceSource implements EventArrivalSource {
  exhausted = false;
  private readonly times: Float64Array;
  /** The number of the kernel's ticks in one tick of the trace. */
  private readonly scale: number;
  private readonly start: number;
  private row = 0;

  constructor({ times, ticksPerUnit, start }: TraceArrivals, context: KernelContext) {
    this.times = times;
    this.scale = context.inTicks(1 / ticksPerUnit);
    this.start = context.inTicks(start) + times[0] * this.scale;
  }

  begin(schedule: ArrivalSchedule): void {
    schedule.after(this.start - schedule.events.clock.now);
  }

  advance(schedule: ArrivalSchedule): void {
    const { times } = this;
    this.exhausted = ++this.row === times.length;
    if (!this.exhausted) schedule.after(snapped((times[this.row] - times[this.row - 1]) * this.scale));
  }
}
