import type { Customers } from "../customers.js";
import type { Fate, Router } from "../station-view.js";
import type { EventClock } from "../time/clock.js";
import type { GroupTracker } from "./groups.js";
import type { CustomerStream } from "./stream.js";

/** The way out of the system. A finite source becomes idle again here. */
export class Exit implements Router {
  /** The stream of each class, if any of them is finite. They are made after the stations, which lead here. */
  readonly streams: CustomerStream[] = [];
  private readonly customers: Customers;
  private readonly clock: EventClock;
  private readonly groups: GroupTracker | undefined;

  constructor(customers: Customers, clock: EventClock, groups: GroupTracker | undefined) {
    this.customers = customers;
    this.clock = clock;
    this.groups = groups;
  }

  next(customer: number, fate: Fate): void {
    const { customers, groups, streams } = this;
    if ((groups === undefined || groups.left(customer, fate, this.clock.now)) && streams.length > 0) {
      const stream = streams[customers.classIndex[customer]];
      stream.source.returned?.(stream);
    }
    customers.release(customer);
  }
}
