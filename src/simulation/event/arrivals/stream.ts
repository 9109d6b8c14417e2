import { type EventHandle, NO_EVENT } from "../../collections/event-heap.js";
import type { Variates } from "../../random/variates.js";
import type { MeasurementWindow } from "../../window.js";
import type { Customers } from "../customers.js";
import { EVENT_PRIORITY, type EventHandler, type EventList } from "../event-list.js";
import type { GroupTracker } from "./groups.js";
import type { ArrivalSchedule, EventArrivalSource } from "./source.js";

/** Where fresh customers go. The members of a group arrive between `beginEvent` and `completeEvent`. */
export interface Entrance {
  /** A whole event: a customer arrives alone. */
  enter(customer: number): void;
  beginEvent(): void;
  /** With `isForced`, the customer is admitted whatever the admission filters say. */
  arrive(customer: number, isForced: boolean): void;
  /** Called between the members of a group. */
  startEarly(): void;
  completeEvent(): void;
}

export interface StreamParts {
  readonly events: EventList;
  readonly customers: Customers;
  readonly window: MeasurementWindow;
  readonly entrance: Entrance;
  readonly source: EventArrivalSource;
  readonly groupSizes: Pick<Variates, "next"> | undefined;
  readonly groups: GroupTracker | undefined;
  /** The class of all its customers, unless `classSequence` gives each its own. */
  readonly classIndex: number;
  readonly classSequence: Pick<Variates, "next"> | undefined;
  /** The number of the one customer to measure, or -1 for all who come while the window is open. */
  readonly observed: number;
}

/** One stream of fresh arrivals. It makes the customers at the times that its source decides. */
export class CustomerStream implements ArrivalSchedule, EventHandler {
  readonly source: EventArrivalSource;
  private readonly handler: number;
  /** The arrival that was scheduled last. */
  latest: EventHandle = NO_EVENT;
  /** Set at the end of a schedule. The arrivals that were due still pass through the event list, but bring nobody. */
  isStopped = false;
  readonly events: EventList;
  private readonly customers: Customers;
  private readonly window: MeasurementWindow;
  readonly entrance: Entrance;
  private readonly groupSizes: Pick<Variates, "next"> | undefined;
  private readonly groups: GroupTracker | undefined;
  private readonly classIndex: number;
  private readonly classSequence: Pick<Variates, "next"> | undefined;
  private readonly observed: number;

  constructor(parts: StreamParts) {
    this.source = parts.source;
    this.events = parts.events;
    this.customers = parts.customers;
    this.window = parts.window;
    this.entrance = parts.entrance;
    this.groupSizes = parts.groupSizes;
    this.groups = parts.groups;
    this.classIndex = parts.classIndex;
    this.classSequence = parts.classSequence;
    this.observed = parts.observed;
    this.handler = parts.events.register(this);
    this.source.begin(this);
  }

  after(gap: number): EventHandle {
    const { events } = this;
    if (gap === Infinity || this.isStopped === true) return NO_EVENT;
    this.latest = events.schedule(events.clock.after(gap), EVENT_PRIORITY.arrival, this.handler, 0);
    return this.latest;
  }

  fire(): void {
    if (this.isStopped === true) this.source.lapse?.();
    else if (this.groupSizes !== undefined || this.groups !== undefined) this.sendGroup();
    else {
      this.source.advance(this, this.customers.entered);
      this.entrance.enter(this.nextCustomer());
    }
  }

  private sendGroup(): void {
    const { entrance } = this;
    const size = this.groupSizes ? this.groupSizes.next() : 1;
    entrance.beginEvent();
    this.source.advance(this, this.customers.entered + size - 1);
    this.groups?.begin(size, this.events.clock.now, this.window.isOpen);
    for (let member = 0; member < size; member++) {
      if (member > 0) entrance.startEarly();
      entrance.arrive(this.nextCustomer(), false);
    }
    entrance.completeEvent();
  }

  /** A customer of a congested start. */
  putIn(isForced: boolean): void {
    this.groups?.begin(1, this.events.clock.now, false);
    this.entrance.arrive(this.nextCustomer(), isForced);
  }

  private nextCustomer(): number {
    const { customers, observed } = this;
    const isMeasured = observed < 0 ? this.window.isOpen === true : customers.entered === observed;
    const classIndex = this.classSequence === undefined ? this.classIndex : this.classSequence.next();
    const customer = customers.enter(classIndex, isMeasured ? 1 : 0, customers.entered);
    customers.entered++;
    this.groups?.add(customer);
    return customer;
  }
}
