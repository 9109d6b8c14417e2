import { lengthened } from "./lengthened.js";

/** Names an event in the heap, until it has been taken or cancelled. */
export type EventHandle = number;

export const NO_EVENT = -1;

/**
 * One array holds the heap and the events, in rows of four cells, since each further array costs V8 three registers.
 * Places in the heap and handles of events are both the offsets of rows. Row r has the time and the handle of the event
 * at place r, and the place and the rank of the event with handle r.
 */
const ROW = 4;
const EVENT = 1;
const PLACE = 2;
const RANK = 3;

/**
 * A binary heap of events in typed arrays, ordered by time and then by rank. Any event can
 * be cancelled in logarithmic time.
 *
 * Most events schedule another. So `take` leaves the root vacant, and the next `schedule` fills it, which costs one
 * pass through the heap in place of two.
 */
export class EventHeap {
  /** From `end` on, the times are Infinity and the events are the unused handles. */
  private cells = Float64Array.of(Infinity, 0, 0, 0, Infinity, ROW, 0, 0);
  private end = 0;
  /** Two for each handle: who handles the event, and what it is about. */
  private details = new Int32Array(4);
  /** 1 while the root is vacant. */
  private vacancies = 0;

  get size(): number {
    return this.end / ROW - this.vacancies;
  }

  /** The time of the first event, or Infinity. */
  get next(): number {
    if (this.vacancies === 1) this.closeRoot();
    return this.cells[0];
  }

  /** The first event, right after `next` was read. */
  get first(): EventHandle {
    return this.cells[EVENT] | 0;
  }

  /** `time` is finite. At equal times the lower rank goes first. Handles are multiples of 4. */
  schedule(time: number, rank: number, handler: number, subject: number): EventHandle {
    let place = 0;
    if (this.vacancies === 0) {
      place = this.end;
      this.end = (place + ROW) | 0;
      if (this.end === this.cells.length) this.grow();
    }
    const { cells, details } = this;
    const event = cells[place | EVENT] | 0;
    this.vacancies = 0;
    cells[event | RANK] = rank;
    details[event >> 1] = handler;
    details[(event >> 1) | 1] = subject;
    if (place === 0) sink(cells, this.end, 0, time, event);
    else rise(cells, place, time, event);
    return event;
  }

  /** Removes the first event, right after `next` was read. Its handler and subject last until the next `schedule`. */
  take(): EventHandle {
    const { cells } = this;
    this.vacancies = 1;
    cells[0] = -Infinity;
    return cells[EVENT] | 0;
  }

  cancel(event: EventHandle): void {
    const { cells } = this;
    const place = cells[event | PLACE] | 0;
    const last = (this.end - ROW) | 0;
    const time = cells[last];
    const moved = cells[last | EVENT] | 0;
    this.end = last;
    cells[last] = Infinity;
    cells[last | EVENT] = event;
    if (place < last && !rise(cells, place, time, moved)) sink(cells, last, place, time, moved);
  }

  timeOf(event: EventHandle): number {
    return this.cells[this.cells[event | PLACE] | 0];
  }

  rankOf(event: EventHandle): number {
    return this.cells[event | RANK];
  }

  handlerNumberOf(event: EventHandle): number {
    return this.details[event >> 1];
  }

  subjectOf(event: EventHandle): number {
    return this.details[(event >> 1) | 1];
  }

  /** All events, in no particular order. */
  pending(): EventHandle[] {
    const all: EventHandle[] = [];
    for (let place = ROW * this.vacancies; place < this.end; place += ROW) all.push(this.cells[place | EVENT] | 0);
    return all;
  }

  /** Gives an event a new time. It keeps its handle, and its rank among simultaneous events. */
  reschedule(event: EventHandle, time: number): void {
    const { cells } = this;
    const place = cells[event | PLACE] | 0;
    if (!rise(cells, place, time, event)) sink(cells, this.end, place, time, event);
  }

  /** Replaces every time. `change` must keep their order. */
  retime(change: { of(time: number): number }): void {
    const { cells, end } = this;
    for (let place = ROW * this.vacancies; place < end; place += ROW) cells[place] = change.of(cells[place]);
  }

  private closeRoot(): void {
    const { cells } = this;
    const last = (this.end - ROW) | 0;
    const time = cells[last];
    const moved = cells[last | EVENT] | 0;
    this.end = last;
    this.vacancies = 0;
    cells[last] = Infinity;
    cells[last | EVENT] = cells[EVENT];
    if (last > 0) sink(cells, last, 0, time, moved);
  }

  private grow(): void {
    const old = this.cells.length;
    this.cells = lengthened(this.cells, 2 * old);
    this.details = lengthened(this.details, old);
    for (let row = old; row < 2 * old; row += ROW) {
      this.cells[row] = Infinity;
      this.cells[row | EVENT] = row;
    }
  }
}

/** Puts an event at the vacant place `start` or above it, and says whether it has moved up. */
function rise(cells: Float64Array, start: number, time: number, event: number): boolean {
  let place = start | 0;
  while (place > 0) {
    const parent = ((place - ROW) >> 1) & -ROW;
    const above = cells[parent];
    if (above < time) break;
    const moved = cells[parent | EVENT];
    if (above === time && cells[moved | RANK] < cells[event | RANK]) break;
    cells[place] = above;
    cells[place | EVENT] = moved;
    cells[moved | PLACE] = place;
    place = parent;
  }
  cells[place] = time;
  cells[place | EVENT] = event;
  cells[event | PLACE] = place;
  return place !== start;
}

/** Puts an event at the vacant place `start` or below it. */
function sink(cells: Float64Array, end: number, start: number, time: number, event: number): void {
  let place = start | 0;
  for (let child = ((place << 1) + ROW) | 0; child < end; child = ((place << 1) + ROW) | 0) {
    const left = cells[child];
    const right = cells[(child + ROW) | 0];
    // Adding the comparison avoids a branch that no processor can predict.
    child = (child + (+(right < left) << 2)) | 0;
    if (right === left && cells[cells[(child + ROW) | EVENT] | RANK] < cells[cells[child | EVENT] | RANK]) child += ROW;
    const below = cells[child];
    if (time < below) break;
    const moved = cells[child | EVENT];
    if (time === below && cells[event | RANK] < cells[moved | RANK]) break;
    cells[place] = below;
    cells[place | EVENT] = moved;
    cells[moved | PLACE] = place;
    place = child;
  }
  cells[place] = time;
  cells[place | EVENT] = event;
  cells[event | PLACE] = place;
}
