import { EVENT_PRIORITY, type EventHandler } from "../event-list.js";
import { EventObserver } from "../observer.js";
import type { EventStationControl } from "../station-view.js";
import { snappedRest } from "../timebase.js";
import type { Servers } from "./servers.js";

/** Servers of constant speed, limited in number or not. The end of each service is an event in the list. */
export class ConstantSpeedServers extends EventObserver implements Servers, EventHandler {
  private station!: EventStationControl;
  private handler = 0;

  override attach(station: EventStationControl): void {
    this.station = station;
    this.handler = station.events.register(this);
  }

  get workRate(): number {
    return this.station.busy - this.station.held;
  }

  start(customer: number, work: number): void {
    const { events, customers } = this.station;
    customers.event[customer] = events.schedule(
      events.clock.after(work),
      EVENT_PRIORITY.serviceEnd,
      this.handler,
      customer,
    );
  }

  interrupt(customer: number): void {
    const { events, customers } = this.station;
    events.cancel(customers.event[customer]);
  }

  remaining(customer: number): number {
    return snappedRest(this.timeLeft(customer), this.station.customers.remaining[customer]);
  }

  timeLeft(customer: number): number {
    const { events, customers } = this.station;
    return events.timeOf(customers.event[customer]) - events.clock.now;
  }

  fire(customer: number): void {
    this.station.endService(customer);
  }
}
