/**
 * The event list, and the order of simultaneous events.
 *
 * Events at the same time take place in this order:
 *
 * 1. `continuation`: in a network, the rest of the event before it, such as what a refused customer does next.
 * 2. `failure`: a server fails. A service that ends at this very time still completes.
 * 3. `serviceEnd`: a service ends and its customers leave.
 * 4. `serverChange`: a repair, a set-up or a shutdown ends.
 * 5. `reneging`: the patience of a waiting customer runs out, or an attempt times out.
 * 6. `retrial`: a customer from the orbit tries again, or a backoff ends.
 * 7. `arrival`: a fresh customer, or a group of them, arrives.
 * 8. `quantumEnd`: round robin cuts a service off.
 * 9. `timer`: a batch timeout or the timer of the T-policy runs out.
 * 10. `clockTick`: the clock of `server.clock` ticks.
 *
 * Events of the same kind take place in the order in which they were scheduled. After every single event, each service
 * that can start is started.
 */
import { type EventHandle, EventHeap } from "../collections/event-heap.js";
import type { EventClock } from "./time/clock.js";

/** At equal times the lower number goes first. */
export const EVENT_PRIORITY = {
  continuation: 0,
  failure: 1,
  serviceEnd: 2,
  serverChange: 3,
  reneging: 4,
  retrial: 5,
  arrival: 6,
  quantumEnd: 7,
  timer: 8,
  clockTick: 9,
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

  handlerOf(event: EventHandle): EventHandler {
    return this.registered[this.handlers[event]];
  }

  /** Carries out the first event, unless it comes after `until`, which counts from the start of the run. */
  step(until: number): boolean {
    const { clock, next } = this;
    if (clock.origin + next > until) return false;
    clock.now = next;
    const event = this.take();
    this.handlerOf(event).fire(this.subjects[event]);
    return true;
  }
}
