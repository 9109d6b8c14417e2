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
  /** The times set since then. The moves are applied once that costs no more than those did. */
  private uses = 0;
  /** For each earlier origin, some later one and the distance to it. */
  private later: number[] | undefined = undefined;
  private distances: number[] | undefined = undefined;

  /** Only for an index that has been set. */
  get(index: number): number {
    return this.moves === 0 ? this.times[index] : +this.moved(index);
  }

  set(index: number, time: number): void {
    if (index >= this.times.length || this.moves > 0) this.prepare(index);
    this.times[index] = time;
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
    if (this.moves >= times.length) this.applyMoves();
  }

  private applyMoves(): void {
    const { times } = this;
    for (let i = 0; i < times.length; i++) times[i] = this.moved(i);
    this.origins?.fill(0);
    this.uses = 0;
    this.moves = 0;
  }

  private moved(index: number): number {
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
    return this.times[index] - sum;
  }

  /** Kept apart from `set`, so that V8 inlines that. */
  private prepare(index: number): void {
    if (index >= this.times.length) {
      this.times = lengthened(this.times, 2 * index);
      this.origins &&= lengthened(this.origins, 2 * index);
    }
    if (this.moves === 0) return;
    (this.origins as Int32Array)[index] = this.moves;
    if (++this.uses >= this.times.length) this.applyMoves();
  }
}
