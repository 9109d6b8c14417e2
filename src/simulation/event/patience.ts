import { NO_EVENT } from "../collections/event-heap.js";
import { NOT_STARTED } from "./customers.js";
import { EVENT_PRIORITY } from "./event-list.js";
import type { EventStationView } from "./station-view.js";
import type { TimeDraws } from "./time/draws.js";
import { TimedPart } from "./timed-part.js";

/** Reneging: a customer leaves if its patience runs out before its service first starts. */
export class Patience extends TimedPart {
  private readonly byClass: readonly (TimeDraws | undefined)[];

  constructor(byClass: readonly (TimeDraws | undefined)[]) {
    super();
    this.byClass = byClass;
  }

  /** Every customer draws its patience, so that the others keep theirs when the system changes. */
  override admitted(station: EventStationView, customer: number): void {
    const { customers } = station;
    const draws = this.byClass[customers.classIndex[customer]];
    const patience = draws === undefined ? Infinity : draws.next(customers.number[customer]);
    customers.event[customer] =
      station.startsAll || patience === Infinity
        ? NO_EVENT
        : this.scheduleAfter(patience, EVENT_PRIORITY.reneging, customer);
  }

  override started({ customers, events }: EventStationView, customer: number): void {
    const event = customers.event[customer];
    if (event !== NO_EVENT) events.cancel(event);
  }

  override withdrawn(station: EventStationView, customer: number): void {
    if (station.customers.wait[customer] === NOT_STARTED) this.started(station, customer);
  }

  protected occur(customer: number): void {
    this.station.abandon(customer);
  }
}
