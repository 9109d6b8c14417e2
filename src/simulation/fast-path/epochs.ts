import { lengthened } from "../collections/lengthened.js";
import { checkNumberPresent } from "../memory-guard.js";

/**
 * The epochs (times) of the arrivals, service starts and departures, which the fast paths fill a block at a time. Each
 * array is ascending and entry k holds the k-th epoch of its kind, so they do not say which customer is served when.
 * Entries whose departure is past are dropped from time to time.
 */
export class CustomerEpochs {
  /** The entry after the last arrival is Infinity. */
  arrivals: Float64Array = new Float64Array(32).fill(Infinity);
  starts: Float64Array = new Float64Array(32);
  departures: Float64Array = new Float64Array(32);
  /** The numbers of entries that have an arrival, that have a departure, and whose departure is past. */
  arrived = 0;
  scheduled = 0;
  departed = 0;
  /** The entries dropped so far. */
  dropped = 0;
  /** The time that `advanceTo` has reached, and the number of entries that had arrived by then. */
  now = 0;
  arrivedByNow = 0;

  get present(): number {
    return this.arrived - this.departed;
  }

  /** The last entry that a loop may fill without calling `reserve`. */
  get lastEntry(): number {
    return this.arrivals.length - 3;
  }

  reserve(count: number): void {
    if (this.arrived + count > this.lastEntry) this.grow(this.arrived + count);
  }

  arrive(time: number, count: number): void {
    this.reserve(count);
    this.arrived = writeArrivals(this.arrivals, this.arrived, time, count);
    this.arrivals[this.arrived] = Infinity;
  }

  /** The number of entries whose departure is at or before `time`. */
  departedBy(time: number): number {
    let low = this.departed;
    for (let high = this.scheduled; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.departures[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Moves on to `time`. Every arrival and departure up to then must have been entered, and no later arrival. */
  advanceTo(time: number): void {
    this.departed = this.departedBy(time);
    this.now = time;
    checkNumberPresent(this.present);
    if (this.departed > 0 && 2 * this.departed >= this.arrived) this.dropDeparted();
    this.arrivedByNow = this.arrived;
  }

  private dropDeparted(): void {
    const { departed, arrived } = this;
    this.arrivals.copyWithin(0, departed, arrived + 1);
    this.starts.copyWithin(0, departed, arrived);
    this.departures.copyWithin(0, departed, this.scheduled);
    this.arrived -= departed;
    this.scheduled -= departed;
    this.departed = 0;
    this.dropped += departed;
  }

  private grow(entries: number): void {
    checkNumberPresent(entries - this.departed);
    const length = Math.ceil(1.5 * entries) + 3;
    this.arrivals = lengthened(this.arrivals, length);
    this.starts = lengthened(this.starts, length);
    this.departures = lengthened(this.departures, length);
  }
}

/** Writes `count` arrivals from `first` on, and gives the entry after them. The next two may be overwritten. */
export function writeArrivals(arrivals: Float64Array, first: number, time: number, count: number): number {
  // Most slots have few arrivals, and writing three in any case avoids a branch.
  arrivals[first] = time;
  arrivals[first + 1] = time;
  arrivals[first + 2] = time;
  const end = (first + (count | 0)) | 0;
  for (let entry = first + 3; entry < end; entry++) arrivals[entry] = time;
  return end;
}
