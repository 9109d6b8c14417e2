/**
 * The event list, and the order of simultaneous events.
 *
 * Events at the same time take place in this order:
 *
 * 1. `failure`: a server fails. A service that ends at this very time still completes.
 * 2. `serviceEnd`: a service ends and its customers leave.
 * 3. `serverChange`: a repair, a set-up or a shutdown ends.
 * 4. `reneging`: the patience of a waiting customer runs out.
 * 5. `retrial`: a customer from the orbit tries again.
 * 6. `arrival`: a fresh customer, or a group of them, arrives.
 * 7. `quantumEnd`: round robin cuts a service off.
 * 8. `timer`: a batch timeout or the timer of the T-policy runs out.
 * 9. `clockTick`: the clock of `server.clock` ticks.
 *
 * Events of the same kind take place in the order in which they were scheduled. After every single event, each service
 * that can start is started.
 */
import { EventHeap } from "../collections/event-heap.js";
import type { EventClock } from "./time/clock.js";

/** At equal times the lower number goes first. */
export const EVENT_PRIORITY = {
  failure: 0,
  serviceEnd: 1,
  serverChange: 2,
  reneging: 3,
  retrial: 4,
  arrival: 5,
  quantumEnd: 6,
  timer: 7,
  clockTick: 8,
} as const;

export interface EventHandler {
  /** `subject` is the number with which the event was scheduled. */
  fire(subject: number): void;
}

/** The future events of one sample path, with their clock. */
export class EventList extends EventHeap {
  readonly clock: EventClock;
  /** The number of events so far, other than fresh arrivals and ends of services. Their handlers count them. */
  otherEvents = 0;
  private readonly registered: EventHandler[] = [];

  constructor(clock: EventClock) {
    super();
    this.clock = clock;
  }

  /** Gives the number under which the events of `handler` are scheduled. */
  register(handler: EventHandler): number {
    return this.registered.push(handler) - 1;
  }

  /** Carries out the first event, unless it comes after `until`, which counts from the start of the run. */
  step(until: number): boolean {
    const { clock, next } = this;
    if (clock.origin + next > until) return false;
    clock.now = next;
    const event = this.take();
    this.registered[this.handlers[event]].fire(this.subjects[event]);
    return true;
  }
}
