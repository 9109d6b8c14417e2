import type { Random } from "../../distributions/distribution.js";
import type { SlottedModel, TraceArrivals } from "../../scenario/model/model.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import { Column } from "../collections/column.js";
import type { Ring } from "../collections/ring.js";
import type { Streams } from "../random/streams.js";
import type { Substitutes } from "../slotted/assemble.js";
import type { ServiceTimes } from "../slotted/service-times.js";
import { Watcher } from "../slotted/watcher.js";
import { workOf } from "./row-work.js";
import { slotOf, TraceSlots } from "./slots.js";

/** The path begins with the slot of the first arrival. */
export function slottedParts(
  { server }: SlottedModel,
  trace: TraceArrivals,
  streams: Streams,
): Substitutes & { arrivals: TraceSlots } {
  const arrivals = new TraceSlots(trace, slotOf(trace, 0) - 1);
  if (server.time.dist !== "varying" || !usesColumns(server.time)) return { arrivals };
  const times = new RowTimes(arrivals, new TraceServiceTime(server.time, trace, true), streams);
  return { arrivals, times, watchers: [times] };
}

/** Deals the rows of a slot to its customers in random order, and gives the service times of those rows. */
class RowTimes extends Watcher implements ServiceTimes {
  private readonly source: TraceSlots;
  private readonly timing: TraceServiceTime;
  private readonly order: Random;
  private readonly service: Random;
  private readonly rowOf = new Column();
  private readonly undealt = new Column();
  private left = 0;

  constructor(source: TraceSlots, timing: TraceServiceTime, streams: Streams) {
    super();
    this.source = source;
    this.timing = timing;
    this.order = streams.random("order");
    this.service = streams.random("service");
  }

  override admitted(customer: number): void {
    this.rowOf.set(customer, this.deal());
  }

  override refused(): void {
    this.deal();
  }

  ofCustomer(customer: number): number {
    this.timing.add(this.rowOf.get(customer));
    return workOf(this.timing, this.service);
  }

  ofBatch(customers: Ring): number {
    for (let i = 0; i < customers.size; i++) this.timing.add(this.rowOf.get(customers.at(i)));
    return workOf(this.timing, this.service);
  }

  private deal(): number {
    const { source, undealt } = this;
    if (this.left === 0) for (; this.left < source.count; this.left++) undealt.set(this.left, source.row + this.left);
    const place = this.left > 1 ? Math.floor(this.order.double() * this.left) : 0;
    const row = undealt.get(place);
    undealt.set(place, undealt.get(--this.left));
    return row;
  }
}
