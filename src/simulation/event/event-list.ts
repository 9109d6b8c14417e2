import { Heap } from "heap-js";
import type { EventStation } from "./station.js";

/**
 * The order of irregular events at equal times. Service ends come before all of them, and fresh arrivals come
 * between `retry` and `timer`.
 */
export const EVENT_PRIORITY = { setupOrShutdown: 0, reneging: 1, retrial: 2, timer: 3, clockTick: 4 } as const;

export interface EventHandler {
  /** `subject` and `detail` are what it asked to be reminded of. */
  fire(station: EventStation, subject: number, detail: number): void;
}

export interface ScheduledEvent {
  readonly time: number;
  readonly priority: number;
  readonly serial: number;
  readonly handler: EventHandler;
  readonly subject: number;
  readonly detail: number;
}

function earlier(first: ScheduledEvent, second: ScheduledEvent): number {
  return first.time - second.time || first.priority - second.priority || first.serial - second.serial;
}

/** Irregular events: patience, retries, timers, clock ticks and the stages of activation. */
export class EventList {
  next = Infinity;
  /** Whether the next one goes before a fresh arrival of the same instant. */
  precedesArrivals = false;
  private readonly heap = new Heap<ScheduledEvent>(earlier);
  private serial = 0;

  get size(): number {
    return this.heap.length;
  }

  add(time: number, priority: number, handler: EventHandler, subject = 0, detail = 0): void {
    this.heap.push({ time, priority, serial: this.serial++, handler: handler, subject, detail });
    this.refreshNext();
  }

  fire(station: EventStation): void {
    const event = this.heap.pop() as ScheduledEvent;
    this.refreshNext();
    event.handler.fire(station, event.subject, event.detail);
  }

  retain(wanted: (event: ScheduledEvent) => boolean): void {
    this.heap.init(this.heap.toArray().filter(wanted));
    this.refreshNext();
  }

  /** Gives every appointment of one kind a new time. */
  reschedule(priority: number, newTime: () => number): void {
    this.heap.init(
      this.heap.toArray().map((entry) => (entry.priority === priority ? { ...entry, time: newTime() } : entry)),
    );
    this.refreshNext();
  }

  private refreshNext(): void {
    const first = this.heap.peek();
    this.next = first?.time ?? Infinity;
    this.precedesArrivals = first !== undefined && first.priority <= EVENT_PRIORITY.retrial;
  }
}
