import { lengthened } from "./lengthened.js";

/** Names an event in the heap, until it has been taken or cancelled. */
export type EventHandle = number;

export const NO_EVENT = -1;

/** An event's priority and its sequence number share one double, in which the sequence number has these bits. */
const SEQUENCE_SPAN = 2 ** 48;
const FIRST_CAPACITY = 8;

/**
 * A binary heap of events in typed arrays, ordered by time, then priority, then the order of scheduling. Any event can
 * be cancelled in logarithmic time.
 *
 * Most events schedule another. So `take` leaves the root vacant, and the next `schedule` fills it, which costs one
 * pass through the heap in place of two.
 */
export class EventHeap {
  /** By event: who handles it, and what it is about. */
  handlers = new Int32Array(FIRST_CAPACITY);
  subjects = new Int32Array(FIRST_CAPACITY);
  private orders = new Float64Array(FIRST_CAPACITY);
  private places = new Int32Array(FIRST_CAPACITY);
  /** By place in the heap. Beyond the last place the times are Infinity, and the events are the unused handles. */
  private times = new Float64Array(FIRST_CAPACITY).fill(Infinity);
  private events = Int32Array.of(0, 1, 2, 3, 4, 5, 6, 7);
  private length = 0;
  private isRootVacant = false;
  private sequence = 0;

  get size(): number {
    return this.length - +this.isRootVacant;
  }

  /** The time of the first event, or Infinity. */
  get next(): number {
    if (this.isRootVacant) this.closeRoot();
    return this.times[0];
  }

  /** The priority of the first event. */
  get nextPriority(): number {
    return this.next < Infinity ? this.priorityOf(this.events[0]) : Infinity;
  }

  /** `time` is finite. At equal times the lower priority goes first. */
  schedule(time: number, priority: number, handler: number, subject: number): EventHandle {
    const place = this.isRootVacant ? 0 : this.append();
    this.times[place] = time;
    return this.enter(place, priority, handler, subject);
  }

  /** Removes the first event, right after `next` was read. Its handler and subject last until the next `schedule`. */
  take(): EventHandle {
    this.isRootVacant = true;
    this.times[0] = -Infinity;
    return this.events[0];
  }

  cancel(event: EventHandle): void {
    const place = this.places[event];
    if (this.fillFromEnd(place) && !this.rise(place)) this.sink(place);
  }

  timeOf(event: EventHandle): number {
    return this.times[this.places[event]];
  }

  priorityOf(event: EventHandle): number {
    return Math.floor(this.orders[event] / SEQUENCE_SPAN);
  }

  /** All events, in no particular order. */
  pending(): EventHandle[] {
    const all: EventHandle[] = [];
    for (let place = +this.isRootVacant; place < this.length; place++) all.push(this.events[place]);
    return all;
  }

  /** Gives an event a new time. It keeps its handle, and its rank among simultaneous events. */
  reschedule(event: EventHandle, time: number): void {
    const place = this.places[event];
    this.times[place] = time;
    if (!this.rise(place)) this.sink(place);
  }

  /** Replaces every time. `change` must keep their order. */
  retime(change: { of(time: number): number }): void {
    const { times, length } = this;
    for (let place = +this.isRootVacant; place < length; place++) times[place] = change.of(times[place]);
  }

  /** Kept apart from `schedule`, so that V8 inlines that and need not box the time. */
  private enter(place: number, priority: number, handler: number, subject: number): EventHandle {
    const event = this.events[place];
    this.orders[event] = priority * SEQUENCE_SPAN + this.sequence++;
    this.handlers[event] = handler;
    this.subjects[event] = subject;
    this.isRootVacant = false;
    if (place === 0) this.sink(0);
    else this.rise(place);
    return event;
  }

  private append(): number {
    if (this.length + 1 === this.times.length) this.grow();
    return this.length++;
  }

  private closeRoot(): void {
    this.isRootVacant = false;
    if (this.fillFromEnd(0)) this.sink(0);
  }

  /** Drops the event at `place` and puts the last one there. False if it was the last itself. */
  private fillFromEnd(place: number): boolean {
    const { times, events } = this;
    const last = --this.length;
    const dropped = events[place];
    times[place] = times[last];
    events[place] = events[last];
    times[last] = Infinity;
    events[last] = dropped;
    return place < last;
  }

  /** Says whether the event at `start` has moved up. */
  private rise(start: number): boolean {
    const { times, events, places, orders } = this;
    const time = times[start];
    const event = events[start];
    let place = start;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      const above = times[parent];
      const moved = events[parent];
      if (above < time || (above === time && orders[moved] < orders[event])) break;
      times[place] = above;
      events[place] = moved;
      places[moved] = place;
      place = parent;
    }
    times[place] = time;
    events[place] = event;
    places[event] = place;
    return place !== start;
  }

  private sink(start: number): void {
    const { times, events, places, orders, length } = this;
    const time = times[start];
    const event = events[start];
    let place = start;
    for (let child = 2 * place + 1; child < length; child = 2 * place + 1) {
      const left = times[child];
      const right = times[child + 1];
      // Adding the comparison avoids a branch that no processor can predict.
      child += +(right < left);
      if (right === left && orders[events[child + 1]] < orders[events[child]]) child++;
      const below = times[child];
      const moved = events[child];
      if (time < below || (time === below && orders[event] < orders[moved])) break;
      times[place] = below;
      events[place] = moved;
      places[moved] = place;
      place = child;
    }
    times[place] = time;
    events[place] = event;
    places[event] = place;
  }

  private grow(): void {
    const old = this.times.length;
    const capacity = 2 * old;
    this.handlers = lengthened(this.handlers, capacity);
    this.subjects = lengthened(this.subjects, capacity);
    this.orders = lengthened(this.orders, capacity);
    this.places = lengthened(this.places, capacity);
    this.times = lengthened(this.times, capacity).fill(Infinity, old);
    this.events = lengthened(this.events, capacity);
    for (let event = old; event < capacity; event++) this.events[event] = event;
  }
}
