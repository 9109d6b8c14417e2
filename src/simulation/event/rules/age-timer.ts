import { ArrivalOrderList, NOBODY } from "../../collections/arrival-order.js";
import { type Customers, NOT_STARTED } from "../customers.js";
import { EVENT_PRIORITY } from "../event-list.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";
import type { ClockColumn } from "../time/column.js";
import { TimedPart } from "../timed-part.js";

/** Runs out when the oldest customer has waited `limit`, after the fresh arrivals of that instant. */
export class AgeTimer extends TimedPart {
  private readonly limit: number;
  private readonly waiting: ArrivalOrderList;
  private readonly deadlines: ClockColumn;
  /** Whether its event is in the event list. The deadline only ever moves later, so one event at a time is enough. */
  private isSet = false;
  private firedAt = -Infinity;

  /** `name` tells the timers of one station apart. */
  constructor(limit: number, customers: Customers, name: string) {
    super();
    this.waiting = new ArrivalOrderList(customers.column(`${name} older`), customers.column(`${name} newer`));
    this.deadlines = customers.times(name);
    this.limit = limit;
  }

  /** If the timer has not run out, this makes sure that an event is scheduled no later than the deadline. */
  hasRunOut(): boolean {
    const { events, now } = this.station;
    const { oldest } = this.waiting;
    if (oldest === NOBODY) return false;
    const deadline = this.deadlines.get(oldest);
    if (deadline < now || (deadline === now && this.firedAt === now)) return true;
    if (!this.isSet) events.schedule(deadline, EVENT_PRIORITY.timer, this.handler, 0);
    this.isSet = true;
    return false;
  }

  protected occur(): void {
    this.isSet = false;
    this.firedAt = this.station.now;
  }

  override originMoved(move: OriginMove): void {
    this.firedAt = move.of(this.firedAt);
  }

  override admitted({ clock }: EventStationView, customer: number): void {
    this.deadlines.set(customer, clock.after(this.limit));
    this.waiting.add(customer);
  }

  override started(_station: EventStationView, customer: number): void {
    this.waiting.remove(customer);
  }

  override left({ customers }: EventStationView, customer: number): void {
    if (customers.wait[customer] === NOT_STARTED) this.waiting.remove(customer);
  }
}
