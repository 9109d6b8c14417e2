/**
 * The event list, and the order of simultaneous events.
 *
 * Events at the same time take place in this order:
 *
 * 1. `serviceEnd`: a service ends and its customers leave.
 * 2. `setupOrShutdown`: the servers finish setting up or shutting down.
 * 3. `reneging`: the patience of a waiting customer runs out.
 * 4. `retrial`: a customer from the orbit tries again.
 * 5. `arrival`: a fresh customer, or a group of them, arrives.
 * 6. `timer`: a batch timeout or the timer of the T-policy runs out.
 * 7. `clockTick`: the clock of `server.clock` ticks.
 *
 * Events of the same kind take place in the order in which they were scheduled, except that the order among service
 * ends is unspecified. After every single event, each service that can start is started.
 *
 * Service ends and arrivals are by far the commonest events, so they are not stored in the list: the service pool and
 * the arrival source each know their next one, and `EventKernel.step` merges the three.
 */
import { Heap } from "heap-js";
import type { OriginMove } from "./time/clock.js";

/** The priorities of the events that the list stores. At equal times the lower number goes first. */
export const EVENT_PRIORITY = { setupOrShutdown: 0, reneging: 1, retrial: 2, timer: 3, clockTick: 4 } as const;

export interface EventHandler<Station> {
  /** `subject` and `detail` are the numbers with which the event was scheduled. */
  fire(station: Station, subject: number, detail: number): void;
}

export interface ScheduledEvent<Station> {
  time: number;
  readonly priority: number;
  /** Counts the events in the order in which they were scheduled. */
  readonly serial: number;
  readonly handler: EventHandler<Station>;
  readonly subject: number;
  readonly detail: number;
}

function earlier<Station>(first: ScheduledEvent<Station>, second: ScheduledEvent<Station>): number {
  return first.time - second.time || first.priority - second.priority || first.serial - second.serial;
}

/** The future events other than service ends and fresh arrivals. `Station` is what their handlers act on. */
export class EventList<Station> {
  /** The time of the first event, or Infinity. */
  next = Infinity;
  /** Whether the first event goes before a fresh arrival at the same time. */
  precedesArrivals = false;
  private readonly heap = new Heap<ScheduledEvent<Station>>(earlier);
  private serial = 0;

  get size(): number {
    return this.heap.length;
  }

  add(time: number, priority: number, handler: EventHandler<Station>, subject = 0, detail = 0): void {
    this.heap.push({ time, priority, serial: this.serial++, handler, subject, detail });
    this.refreshNext();
  }

  /** Removes the first event and calls its handler. */
  fire(station: Station): void {
    const event = this.heap.pop() as ScheduledEvent<Station>;
    this.refreshNext();
    event.handler.fire(station, event.subject, event.detail);
  }

  /** Cancels the events that are not `wanted`. */
  retain(wanted: (event: ScheduledEvent<Station>) => boolean): void {
    this.heap.init(this.heap.toArray().filter(wanted));
    this.refreshNext();
  }

  /** Gives every event of one kind a new time. */
  reschedule(priority: number, newTime: () => number): void {
    this.heap.init(
      this.heap.toArray().map((event) => (event.priority === priority ? { ...event, time: newTime() } : event)),
    );
    this.refreshNext();
  }

  originMoved(move: OriginMove): void {
    for (const event of this.heap.heapArray) event.time = move.of(event.time);
    this.refreshNext();
  }

  private refreshNext(): void {
    const first = this.heap.peek();
    this.next = first?.time ?? Infinity;
    this.precedesArrivals = first !== undefined && first.priority <= EVENT_PRIORITY.retrial;
  }
}
