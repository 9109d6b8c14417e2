/** The parts with which the slot kernel replays a trace. */
import type { Random } from "../../distributions/distribution.js";
import { allValues } from "../../scenario/model/classes.js";
import type { SlottedModel, Timing, TraceArrivals } from "../../scenario/model/model.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import { NumberColumn } from "../collections/column.js";
import type { Ring } from "../collections/ring.js";
import type { Streams } from "../random/streams.js";
import { workOfRows } from "../row-work.js";
import { classSequenceOf } from "../slotted/arrivals/index.js";
import type { ClassSequence } from "../slotted/arrivals/source.js";
import { slotOf, TraceSlots } from "../slotted/arrivals/trace.js";
import type { SlottedOverrides } from "../slotted/assemble.js";
import { SlottedObserver } from "../slotted/observer.js";
import { type ServiceTimes, serviceTimes } from "../slotted/service-times.js";

/** The path begins with the slot of the first arrival. There are `rows` only if it matters who has which row. */
export function slottedParts(
  { server, classes }: SlottedModel,
  trace: TraceArrivals,
  streams: Streams,
): SlottedOverrides & { arrivals: TraceSlots; rows?: ShuffledRows } {
  const arrivals = new TraceSlots(trace, slotOf(trace, 0) - 1);
  if (!trace.classes && !allValues(server.time).some(usesColumns)) return { arrivals };
  const rows = new ShuffledRows(arrivals, trace, classSequenceOf(arrivals, classes, streams), streams);
  const timesOf = (time: Timing, source: string): ServiceTimes =>
    time.dist === "varying" && usesColumns(time)
      ? new RowTimes(rows, new TraceServiceTime(time, trace, true), streams.random(source))
      : serviceTimes(time, streams, source);
  return { arrivals, rows, classSequence: rows, timesOf, observers: [rows] };
}

/** Assigns the rows of a slot to its customers in random order. A row is drawn when the kernel asks for a class. */
class ShuffledRows extends SlottedObserver implements ClassSequence {
  /** The row of the customer who is arriving, and that of each waiting one. */
  latest = 0;
  readonly rowOf = new NumberColumn();
  private readonly source: TraceSlots;
  private readonly classes: Uint16Array | undefined;
  private readonly drawnClasses: ClassSequence;
  private readonly order: Random;
  private readonly undrawn = new NumberColumn();
  private left = 0;

  /** `drawnClasses` is used unless a column of the trace gives the classes. */
  constructor(source: TraceSlots, trace: TraceArrivals, drawnClasses: ClassSequence, streams: Streams) {
    super();
    this.source = source;
    this.classes = trace.classes;
    this.drawnClasses = drawnClasses;
    this.order = streams.random("order");
  }

  next(): number {
    const { source, undrawn } = this;
    if (this.left === 0) for (; this.left < source.count; this.left++) undrawn.set(this.left, source.row + this.left);
    const place = this.left > 1 ? Math.floor(this.order.double() * this.left) : 0;
    this.latest = undrawn.get(place);
    undrawn.set(place, undrawn.get(--this.left));
    return this.classes ? this.classes[this.latest] : this.drawnClasses.next();
  }

  override admitted(customer: number): void {
    this.rowOf.set(customer, this.latest);
  }
}

/** The service times that the customers' rows give. */
class RowTimes implements ServiceTimes {
  private readonly rowOf: NumberColumn;
  private readonly timing: TraceServiceTime;
  private readonly service: Random;

  constructor({ rowOf }: ShuffledRows, timing: TraceServiceTime, service: Random) {
    this.rowOf = rowOf;
    this.timing = timing;
    this.service = service;
  }

  ofCustomer(customer: number): number {
    this.timing.add(this.rowOf.get(customer));
    return workOfRows(this.timing, this.service);
  }

  ofBatch(customers: Ring): number {
    for (let i = 0; i < customers.size; i++) this.timing.add(this.rowOf.get(customers.at(i)));
    return workOfRows(this.timing, this.service);
  }
}
