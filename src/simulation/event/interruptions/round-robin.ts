import type { NumberColumn } from "../../collections/column.js";
import { NO_EVENT } from "../../collections/event-heap.js";
import type { Customers } from "../customers.js";
import { EVENT_PRIORITY } from "../event-list.js";
import type { EventStationView } from "../station-view.js";
import { snappedRest } from "../timebase.js";
import { TimedPart } from "../timed-part.js";

/** Cuts each stretch of service off after a quantum of time, which stands still while the server is down. */
export class Quanta extends TimedPart {
  private readonly quantum: number;
  /** By customer in service: the end of its quantum or, during a repair, the time that is left of it. */
  private readonly ends: NumberColumn;
  private readonly timesLeft: NumberColumn;

  constructor(quantum: number, customers: Customers) {
    super();
    this.ends = customers.column("quantum end");
    this.timesLeft = customers.column("quantum left");
    this.quantum = quantum;
  }

  override serviceBegan(_station: EventStationView, customer: number): void {
    this.ends.set(customer, this.scheduleAfter(this.quantum, EVENT_PRIORITY.quantumEnd, customer));
  }

  override serviceEnded({ events }: EventStationView, customer: number): void {
    const end = this.ends.get(customer) | 0;
    if (end !== NO_EVENT) events.cancel(end);
  }

  override servicePaused({ events, now }: EventStationView, customer: number): void {
    const end = this.ends.get(customer) | 0;
    this.timesLeft.set(customer, end === NO_EVENT ? 0 : snappedRest(events.timeOf(end) - now, this.quantum));
    if (end !== NO_EVENT) events.cancel(end);
  }

  override serviceContinued(_station: EventStationView, customer: number): void {
    this.ends.set(customer, this.scheduleAfter(this.timesLeft.get(customer), EVENT_PRIORITY.quantumEnd, customer));
  }

  /** Work that ends with its quantum is done, also where rounding has put its end a little later. */
  protected occur(customer: number): void {
    const remaining = this.station.servers.remaining(customer);
    this.ends.set(customer, NO_EVENT);
    if (remaining > 0) this.station.displace(customer, remaining);
  }
}
