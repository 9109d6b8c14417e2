/**
 * The event list, and the order of simultaneous events.
 *
 * Events at the same time take place in this order:
 *
 * 1. `continuation`: in a network, the rest of the event before it, such as what a refused customer does next.
 * 2. `intervalEnd`: the values of a schedule change.
 * 3. `failure`: a server fails. A service that ends at this very time still completes.
 * 4. `serviceEnd`: a service ends and its customers leave.
 * 5. `serverChange`: a repair, a set-up or a shutdown ends.
 * 6. `reneging`: the patience of a waiting customer runs out, or an attempt times out.
 * 7. `retrial`: a customer from the orbit tries again, or a backoff ends.
 * 8. `arrival`: a fresh customer, or a group of them, arrives.
 * 9. `quantumEnd`: round robin cuts a service off.
 * 10. `timer`: a batch timeout or the timer of the T-policy runs out.
 * 11. `clockTick`: the clock of `server.clock` ticks.
 *
 * Events of the same kind take place in the order in which they were scheduled. After every single event, each service
 * that can start is started.
 */

import { type EventHandle, EventHeap, NO_EVENT } from "../collections/event-heap.js";
import { REAL_ZERO } from "../real-zero.js";
import type { EventClock } from "./time/clock.js";

/** At equal times the lower number goes first. */
export const EVENT_PRIORITY = {
  continuation: 0,
  intervalEnd: 1,
  failure: 2,
  serviceEnd: 3,
  serverChange: 4,
  reneging: 5,
  retrial: 6,
  arrival: 7,
  quantumEnd: 8,
  timer: 9,
  clockTick: 10,
} as const;

export interface EventHandler {
  /** `subject` is the number with which the event was scheduled. */
  fire(subject: number): void;
}

export interface PendingEvent {
  readonly handle: EventHandle;
  readonly priority: number;
  readonly handler: EventHandler;
  readonly subject: number;
}

/** A rank is a priority and a sequence number, of which the latter has these bits. */
const SEQUENCE_SPAN = 2 ** 48;
/** Up to about this length, walking a linked list is faster than a pass through the heap. */
const LONGEST_LIST = 64;
/** Beside a heap of more events than this, a full list only adds to the cost, so it is left to empty. */
const LARGE_HEAP = 8;

/** An entry of the linked list. Its handle is odd, which tells it from those of the heap. */
class ListedEvent {
  time = Infinity;
  rank = Infinity;
  handler = 0;
  subject = 0;
  readonly handle: EventHandle;
  next: ListedEvent = this;

  constructor(handle: EventHandle) {
    this.handle = handle;
  }
}

/**
 * The future events of one sample path, with their clock. Most models have only a few at a time, and those are in a
 * sorted linked list. Any that find it full go into a heap, so the cost grows with the logarithm of their number.
 */
export class EventList {
  readonly clock: EventClock;
  /** The number of events so far, other than fresh arrivals and ends of services. Their handlers count them. */
  otherEvents = 0;
  private readonly registered: EventHandler[] = [];
  private sequence = REAL_ZERO;
  private readonly heap = new EventHeap();
  private inHeap = 0;
  /** The list is a ring that begins and ends here, at time Infinity. The unused entries form another. */
  private readonly head = new ListedEvent(NO_EVENT);
  private readonly unused = new ListedEvent(NO_EVENT);
  private readonly entries: ListedEvent[] = [];
  private readonly longestList: number;

  /** Splitting cannot copy links that change, so it asks for a `longestList` of 0. */
  constructor(clock: EventClock, longestList = LONGEST_LIST) {
    this.clock = clock;
    this.longestList = longestList;
  }

  get size(): number {
    let { inHeap: size } = this;
    for (let entry = this.head.next; entry !== this.head; entry = entry.next) size++;
    return size;
  }

  /** The time of the first event, or Infinity. */
  get next(): number {
    return Math.min(this.head.next.time, this.heap.next);
  }

  /** The priority of the first event, or Infinity. */
  get nextPriority(): number {
    return Math.floor((this.isHeapFirst() ? this.heap.rankOf(this.heap.first) : this.head.next.rank) / SEQUENCE_SPAN);
  }

  /** Gives the number under which the events of `handler` are scheduled. */
  register(handler: EventHandler): number {
    return this.registered.push(handler) - 1;
  }

  /** `time` is finite. This is kept short, so that V8 inlines it and need not box the time. */
  schedule(time: number, priority: number, handler: number, subject: number): EventHandle {
    this.unused.next.time = time;
    return this.enter(priority, handler, subject) | 0;
  }

  cancel(event: EventHandle): void {
    if ((event & 1) === 1) this.release(this.unlink(event));
    else {
      this.inHeap--;
      this.heap.cancel(event);
    }
  }

  /** Gives an event a new time. It keeps its handle, and its rank among simultaneous events. */
  reschedule(event: EventHandle, time: number): void {
    if ((event & 1) === 0) this.heap.reschedule(event, time);
    else {
      const entry = this.unlink(event);
      entry.time = time;
      this.link(entry);
    }
  }

  timeOf(event: EventHandle): number {
    return (event & 1) === 1 ? this.entries[event >> 1].time : this.heap.timeOf(event);
  }

  /** All events, in no particular order. */
  pending(): PendingEvent[] {
    const { heap, head, registered } = this;
    const all = heap.pending().map((handle) => ({
      handle,
      priority: Math.floor(heap.rankOf(handle) / SEQUENCE_SPAN),
      handler: registered[heap.handlerNumberOf(handle)],
      subject: heap.subjectOf(handle),
    }));
    for (let entry = head.next; entry !== head; entry = entry.next) {
      const { handle, rank, handler, subject } = entry;
      all.push({ handle, priority: Math.floor(rank / SEQUENCE_SPAN), handler: registered[handler], subject });
    }
    return all;
  }

  /** Replaces every time, and gives their number. `change` must keep their order. */
  retime(change: { of(time: number): number }): number {
    let count = this.inHeap;
    for (let entry = this.head.next; entry !== this.head; entry = entry.next, count++)
      entry.time = change.of(entry.time);
    this.heap.retime(change);
    return count;
  }

  /** Carries out the first event, unless it comes after `until`, which counts from the start of the run. */
  step(until: number): boolean {
    return this.run(until, 1);
  }

  /** Carries out `count` events. False if it reaches `until` first. */
  run(until: number, count: number): boolean {
    const { clock, registered, head } = this;
    // V8 then unboxes these two only once.
    const last = +until;
    for (let left = count | 0; left > 0; left = (left - 1) | 0) {
      if (this.inHeap > 0 && this.isHeapFirst()) {
        if (!this.stepInHeap(until)) return false;
        continue;
      }
      const entry = head.next;
      if (clock.origin + entry.time > last) return false;
      clock.now = entry.time;
      head.next = entry.next;
      this.release(entry);
      registered[entry.handler].fire(entry.subject);
    }
    return true;
  }

  private isHeapFirst(): boolean {
    const { heap } = this;
    const { time, rank } = this.head.next;
    const { next } = heap;
    return next < time || (next === time && next < Infinity && heap.rankOf(heap.first) < rank);
  }

  private stepInHeap(until: number): boolean {
    const { clock, heap } = this;
    const { next } = heap;
    if (clock.origin + next > until) return false;
    clock.now = next;
    this.inHeap--;
    const event = heap.take();
    this.registered[heap.handlerNumberOf(event)].fire(heap.subjectOf(event));
    return true;
  }

  /** The time is in the first unused entry, which is `unused` itself if there is no other. */
  private enter(priority: number, handler: number, subject: number): EventHandle {
    const { unused } = this;
    const rank = priority * SEQUENCE_SPAN + this.sequence++;
    let entry = unused.next;
    if (this.inHeap > LARGE_HEAP || (entry === unused && this.entries.length >= this.longestList)) {
      this.inHeap++;
      return this.heap.schedule(entry.time, rank, handler, subject);
    }
    if (entry === unused) entry = this.newEntry();
    else unused.next = entry.next;
    entry.rank = rank;
    entry.handler = handler;
    entry.subject = subject;
    this.link(entry);
    return entry.handle;
  }

  private newEntry(): ListedEvent {
    const entry = new ListedEvent(2 * this.entries.length + 1);
    entry.time = this.unused.time;
    this.entries.push(entry);
    return entry;
  }

  private link(entry: ListedEvent): void {
    const { time } = entry;
    let before = this.head;
    let after = before.next;
    for (; after.time < time; after = after.next) before = after;
    for (; after.time === time && after.rank < entry.rank; after = after.next) before = after;
    entry.next = after;
    before.next = entry;
  }

  private unlink(event: EventHandle): ListedEvent {
    const entry = this.entries[event >> 1];
    let before = this.head;
    while (before.next !== entry) before = before.next;
    before.next = entry.next;
    return entry;
  }

  private release(entry: ListedEvent): void {
    entry.next = this.unused.next;
    this.unused.next = entry;
  }
}
