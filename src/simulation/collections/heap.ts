import { lengthened } from "./lengthened.js";

/** A binary heap of times, each with a number attached. Equal times leave in no particular order. */
export class TimeHeap {
  size = 0;
  /** The least time held, or Infinity. */
  earliest = Infinity;
  private times: Float64Array = new Float64Array(16);
  private items: Float64Array = new Float64Array(16);

  push(time: number, item: number): void {
    if (this.size + 1 === this.times.length) this.grow();
    const { times, items } = this;
    let hole = this.size++;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (times[parent] <= time) break;
      times[hole] = times[parent];
      items[hole] = items[parent];
      hole = parent;
    }
    times[hole] = time;
    items[hole] = item;
    this.earliest = times[0];
  }

  /** Removes the earliest time and gives its item. */
  pop(): number {
    const first = this.items[0];
    const last = --this.size;
    this.replaceEarliest(this.times[last], this.items[last]);
    if (last === 0) this.earliest = Infinity;
    return first;
  }

  replaceEarliest(time: number, item: number): void {
    const { times, items, size } = this;
    times[size] = Infinity;
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      // Adding the comparison avoids a branch that no processor can predict.
      child += +(times[child + 1] < times[child]);
      if (time <= times[child]) break;
      times[hole] = times[child];
      items[hole] = items[child];
      hole = child;
    }
    times[hole] = time;
    items[hole] = item;
    this.earliest = times[0];
  }

  private grow(): void {
    this.times = lengthened(this.times, 2 * this.times.length);
    this.items = lengthened(this.items, 2 * this.items.length);
  }
}
