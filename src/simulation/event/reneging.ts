import { NumberColumn } from "../collections/column.js";
import { Ring } from "../collections/ring.js";
import type { WaitingLine } from "../disciplines/waiting-line.js";
import type { Variates } from "../random/variates.js";
import type { Customers } from "./customers.js";
import { EVENT_PRIORITY, type EventHandler } from "./event-list.js";
import type { EventStationControl, EventStationView } from "./station-view.js";

const RENEGED = -1;
const SERVED = -2;
/** The number of stale entries that are tolerated before they are purged. */
const SLACK = 1024;

/**
 * Adds reneging to any discipline. A customer who reneges stays in the inner queue, and is skipped when its turn comes.
 */
export class RenegingQueue implements WaitingLine, EventHandler<EventStationControl> {
  private readonly queue: WaitingLine;
  private readonly patience: Variates;
  private readonly customers: Customers;
  /** For a waiting customer, the serial number of its admission. Otherwise `RENEGED` or `SERVED`. */
  private readonly status = new NumberColumn();
  private readonly patiences = new NumberColumn();
  /** The customers admitted in the current event. Most start at once, and never need an entry in the event list. */
  private readonly unscheduled = new Ring();
  private admissions = 0;
  private reneged = 0;
  private stale = 0;

  constructor(queue: WaitingLine, patience: Variates, customers: Customers) {
    this.queue = queue;
    this.patience = patience;
    this.customers = customers;
  }

  add(customer: number, classIndex: number, now: number): void {
    this.queue.add(customer, classIndex, now);
    this.status.set(customer, this.admissions++);
    this.patiences.set(customer, this.patience.next());
    this.unscheduled.push(customer);
  }

  take(now: number): number {
    for (;;) {
      const customer = this.queue.take(now);
      if (this.status.get(customer) !== RENEGED) {
        this.status.set(customer, SERVED);
        this.stale++;
        return customer;
      }
      this.reneged--;
      this.customers.release(customer);
    }
  }

  contents(): number[] {
    return (this.queue.contents?.() ?? []).filter((customer) => this.status.get(customer) !== RENEGED);
  }

  /** Called after every event, once what can start has started. */
  scheduleReneging({ eventList, clock }: EventStationView): void {
    while (this.unscheduled.size > 0) {
      const customer = this.unscheduled.shift() | 0;
      const serial = this.status.get(customer);
      if (serial === SERVED) this.stale--;
      else eventList.add(clock.after(this.patiences.get(customer)), EVENT_PRIORITY.reneging, this, customer, serial);
    }
    if (this.stale <= SLACK + eventList.size / 2) return;
    eventList.retain((entry) => entry.handler !== this || this.status.get(entry.subject) === entry.detail);
    this.stale = 0;
  }

  fire(station: EventStationControl, customer: number, serial: number): void {
    if (this.status.get(customer) !== serial) {
      this.stale--;
      return;
    }
    this.status.set(customer, RENEGED);
    station.abandon(customer);
    if (++this.reneged > SLACK + 2 * station.waiting) this.purge(station);
  }

  /** Removes those who reneged. Under `lifo` or `priority`, the turn of those at the back may never come. */
  private purge({ waiting, unitNow, ticks, clock }: EventStationView): void {
    const all = Array.from({ length: waiting + this.reneged }, () => this.queue.take(unitNow));
    const { customers, status } = this;
    for (const customer of all.sort((first, second) => status.get(first) - status.get(second))) {
      if (status.get(customer) === RENEGED) customers.release(customer);
      else
        this.queue.add(
          customer,
          customers.classIndex[customer],
          (clock.origin + customers.since.get(customer)) / ticks,
        );
    }
    this.reneged = 0;
  }
}
