import { lengthened } from "../../collections/lengthened.js";
import type { OriginMove, TimeHolder } from "./clock.js";

/** Up to this length, a move of the origin is applied to every time at once. */
const SHORT = 128;

/**
 * A growing array of times on the clock, under small integer indices such as the ids of the customers present.
 *
 * A long queue would make every move of the origin costly. So a long column only notes the moves, and applies them to a
 * time when it is read. Their distances are summed from that time's own origin on, since the difference of two running
 * totals would lose the short ones. Path halving (Tarjan and van Leeuwen 1984) keeps those sums quick.
 */
export class ClockColumn implements TimeHolder {
  private times = new Float64Array(8);
  /** The number of moves that are noted but not applied, and how many of them came before each time was set. */
  private moves = 0;
  private origins: Int32Array | undefined = undefined;
  /** For each earlier origin, some later one and the distance to it. */
  private later: number[] | undefined = undefined;
  private distances: number[] | undefined = undefined;

  /** Only for an index that has been set. */
  get(index: number): number {
    return this.moves === 0 ? this.times[index] : this.times[index] - this.distanceFrom(index);
  }

  set(index: number, time: number): void {
    if (index >= this.times.length) this.grow(2 * index);
    this.times[index] = time;
    if (this.moves > 0) (this.origins as Int32Array)[index] = this.moves;
  }

  originMoved(move: OriginMove): void {
    const { times } = this;
    if (times.length <= SHORT) {
      for (let i = 0; i < times.length; i++) times[i] = move.of(times[i]);
      return;
    }
    this.origins ??= new Int32Array(times.length);
    this.later ??= [];
    this.distances ??= [];
    this.distances[this.moves] = move.distance;
    this.later[this.moves] = ++this.moves;
    if (this.moves < times.length) return;
    for (let i = 0; i < times.length; i++) times[i] = this.get(i);
    this.origins.fill(0);
    this.moves = 0;
  }

  private distanceFrom(index: number): number {
    const later = this.later as number[];
    const distances = this.distances as number[];
    let sum = 0;
    for (let origin = (this.origins as Int32Array)[index]; origin < this.moves; origin = later[origin]) {
      const next = later[origin];
      if (next < this.moves) {
        distances[origin] += distances[next];
        later[origin] = later[next];
      }
      sum += distances[origin];
    }
    return sum;
  }

  private grow(length: number): void {
    this.times = lengthened(this.times, length);
    this.origins &&= lengthened(this.origins, length);
  }
}
