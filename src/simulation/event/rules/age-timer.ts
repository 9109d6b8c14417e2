import { ArrivalOrderList, NOBODY } from "../../collections/arrival-order.js";
import { EVENT_PRIORITY, type EventHandler } from "../event-list.js";
import { EventObserver, type Fate } from "../observer.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";
import { ClockColumn } from "../time/column.js";

/** Runs out when the oldest customer has waited `limit`, after the fresh arrivals of that instant. */
export class AgeTimer extends EventObserver implements EventHandler<EventStationView> {
  private readonly limit: number;
  private readonly waiting = new ArrivalOrderList();
  private readonly deadlines = new ClockColumn();
  /** Whether its event is in the event list. The deadline only ever moves later, so one event at a time is enough. */
  private isSet = false;
  private firedAt = -Infinity;

  constructor(limit: number) {
    super();
    this.limit = limit;
  }

  /** If the timer has not run out, this makes sure that an event is scheduled no later than the deadline. */
  hasRunOut({ eventList, now }: EventStationView): boolean {
    const { oldest } = this.waiting;
    if (oldest === NOBODY) return false;
    const deadline = this.deadlines.get(oldest);
    if (deadline < now || (deadline === now && this.firedAt === now)) return true;
    if (!this.isSet) eventList.add(deadline, EVENT_PRIORITY.timer, this);
    this.isSet = true;
    return false;
  }

  fire({ now }: EventStationView): void {
    this.isSet = false;
    this.firedAt = now;
  }

  override originMoved(move: OriginMove): void {
    this.firedAt = move.of(this.firedAt);
    this.deadlines.originMoved(move);
  }

  override admitted({ clock }: EventStationView, customer: number): void {
    this.deadlines.set(customer, clock.after(this.limit));
    this.waiting.add(customer);
  }

  override started(_station: EventStationView, customer: number): void {
    this.waiting.remove(customer);
  }

  override left(_station: EventStationView, customer: number, fate: Fate): void {
    if (fate === "abandoned") this.waiting.remove(customer);
  }
}
