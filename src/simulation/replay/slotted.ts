/** The parts with which the slot kernel replays a trace. */
import type { Random } from "../../distributions/distribution.js";
import type { SlottedModel, TraceArrivals } from "../../scenario/model/model.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import { NumberColumn } from "../collections/column.js";
import type { Ring } from "../collections/ring.js";
import type { Streams } from "../random/streams.js";
import { slotOf, TraceSlots } from "../slotted/arrivals/trace.js";
import type { SlottedOverrides } from "../slotted/assemble.js";
import { SlottedObserver } from "../slotted/observer.js";
import type { ServiceTimes } from "../slotted/service-times.js";
import { workOf } from "./row-work.js";

/** The path begins with the slot of the first arrival. */
export function slottedParts(
  { server }: SlottedModel,
  trace: TraceArrivals,
  streams: Streams,
): SlottedOverrides & { arrivals: TraceSlots } {
  const arrivals = new TraceSlots(trace, slotOf(trace, 0) - 1);
  if (server.time.dist !== "varying" || !usesColumns(server.time)) return { arrivals };
  const times = new RowTimes(arrivals, new TraceServiceTime(server.time, trace, true), streams);
  return { arrivals, times, observers: [times] };
}

/** Assigns the rows of a slot to its customers in random order, and gives the service times of those rows. */
class RowTimes extends SlottedObserver implements ServiceTimes {
  private readonly source: TraceSlots;
  private readonly timing: TraceServiceTime;
  private readonly order: Random;
  private readonly service: Random;
  private readonly rowOf = new NumberColumn();
  private readonly undrawn = new NumberColumn();
  private left = 0;

  constructor(source: TraceSlots, timing: TraceServiceTime, streams: Streams) {
    super();
    this.source = source;
    this.timing = timing;
    this.order = streams.random("order");
    this.service = streams.random("service");
  }

  override admitted(customer: number): void {
    this.rowOf.set(customer, this.drawRow());
  }

  override refused(): void {
    this.drawRow();
  }

  ofCustomer(customer: number): number {
    this.timing.add(this.rowOf.get(customer));
    return workOf(this.timing, this.service);
  }

  ofBatch(customers: Ring): number {
    for (let i = 0; i < customers.size; i++) this.timing.add(this.rowOf.get(customers.at(i)));
    return workOf(this.timing, this.service);
  }

  private drawRow(): number {
    const { source, undrawn } = this;
    if (this.left === 0) for (; this.left < source.count; this.left++) undrawn.set(this.left, source.row + this.left);
    const place = this.left > 1 ? Math.floor(this.order.double() * this.left) : 0;
    const row = undrawn.get(place);
    undrawn.set(place, undrawn.get(--this.left));
    return row;
  }
}
