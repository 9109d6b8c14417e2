/**
 * The chain of a tagged customer under FIFO (Ingolfsson and others 2007; Green and Soares 2007). While it waits, its state
 * is the excess and the number who wait ahead of it. Later arrivals do not matter to it.
 */
import { emptied, excessAfter, type Grid, queueAfter } from "./grid.js";
import type { Rates } from "./rates.js";

/** The places of the states in `values`. Those of waiting come last, row after row, with a spare 0 after each. */
export const ABANDONED = 0;
export const DONE = 1;
export const SERVING = 2;
export const WAITING = 3;

export interface Servers {
  readonly count: number;
  /** The rates at which each service ends, and each waiting customer abandons. */
  readonly service: number;
  readonly reneging: number;
}

/** A number for each state: a mass, or the mean of something that is yet to come. */
export class Tagged {
  readonly stride: number;
  readonly values: Float64Array;

  /** The excess is below `rows`, and the number ahead below `width`. */
  constructor(
    public rows: number,
    public width: number,
  ) {
    this.stride = width + 1;
    this.values = new Float64Array(WAITING + rows * this.stride);
  }

  /** The operations in one step. */
  get cost(): number {
    return 30 + 3 * this.rows * this.width;
  }

  /** The largest rate of leaving a state. */
  rateUnder({ count, service, reneging }: Servers): number {
    return Math.max(service, this.width > 0 ? (count + this.rows - 1) * service + this.width * reneging : 0);
  }

  /** Adds a multiple of `other`, which must have been made with the same `width`. */
  add(other: Tagged, weight: number): void {
    const { values } = this;
    const source = other.values;
    const end = WAITING + (other.rows - 1) * other.stride + other.width;
    for (let at = 0; at < end; at++) values[at] += weight * source[at];
  }

  /** Moves the masses by one event of a Poisson process of this rate. Returns the mass that waited before it. */
  step({ count, service, reneging }: Servers, rate: number): number {
    const { values, rows, width, stride } = this;
    const ends = service / rate;
    const leaves = reneging / rate;
    values[DONE] += ends * values[SERVING];
    values[SERVING] = (1 - ends) * values[SERVING] + count * ends * values[WAITING];
    let waiting = 0;
    for (let row = 0; row < rows; row++) {
      const first = WAITING + row * stride;
      const stay = 1 - (count + row) * ends;
      const advance = row > 0 ? 0 : count * ends;
      let here = values[first];
      for (let ahead = 0; ahead < width; ahead++) {
        const behind = values[first + ahead + 1];
        const leaving = leaves * (ahead + 1);
        waiting += here;
        values[first + ahead] = here * (stay - leaving) + behind * (advance + leaving);
        here = behind;
      }
      const drop = (count + row + 1) * ends;
      if (row + 1 < rows) for (let at = first; at < first + width; at++) values[at] += drop * values[at + stride];
    }
    values[ABANDONED] += leaves * waiting;
    return waiting;
  }

  /** The same event, for the means of what is yet to come: they become those of one event earlier. */
  stepBack({ count, service, reneging }: Servers, rate: number): void {
    const { values, rows, width, stride } = this;
    const ends = service / rate;
    const leaves = reneging / rate;
    const abandoning = leaves * values[ABANDONED];
    for (let row = rows - 1; row >= 0; row--) {
      const first = WAITING + row * stride;
      const completes = (count + row) * ends;
      const stay = 1 - completes - leaves;
      const advance = row > 0 ? 0 : completes;
      let before = values[first - 1];
      for (let ahead = 0; ahead < width; ahead++) {
        const here = values[first + ahead];
        const leaving = leaves * ahead;
        values[first + ahead] = here * (stay - leaving) + before * (advance + leaving) + abandoning;
        before = here;
      }
      if (row > 0) for (let at = first; at < first + width; at++) values[at] += completes * values[at - stride];
    }
    values[SERVING] = (1 - ends) * values[SERVING] + ends * values[DONE];
  }

  /** Drops the last columns and rows, as far as each has less mass than `cutOff`. */
  trim(cutOff: number): void {
    const { values, stride } = this;
    while (this.width > 0 && emptied(values, WAITING + this.width - 1, this.rows, stride, cutOff) >= 0) this.width--;
    while (this.rows > 1 && emptied(values, WAITING + (this.rows - 1) * stride, this.width, 1, cutOff) >= 0)
      this.rows--;
  }

  /** A copy of the masses, once the count of servers has risen by `rise`. */
  recounted(rise: number): Tagged {
    const [excess, ahead] = [this.rows - 1, this.width - 1];
    const after =
      ahead < 0
        ? new Tagged(1, 0)
        : new Tagged(excessAfter(rise, excess, ahead) + 1, Math.max(0, queueAfter(rise, excess, ahead) + 1));
    this.eachMove(rise, after, (from, to) => {
      after.values[to] += this.values[from];
    });
    return after;
  }

  /** Sets the means to those just before the count rises by `rise`, from those just `after`. */
  takeFrom(after: Tagged, rise: number): this {
    this.eachMove(rise, after, (from, to) => {
      this.values[from] = after.values[to];
    });
    return this;
  }

  /** A state that `after` lacks is one that hardly occurs, and is given the nearest. */
  private eachMove(rise: number, after: Tagged, visit: (from: number, to: number) => void): void {
    for (let at = 0; at < WAITING; at++) visit(at, at);
    for (let row = 0; row < this.rows; row++)
      for (let ahead = 0; ahead < this.width; ahead++) {
        const left = Math.min(after.width - 1, queueAfter(rise, row, ahead));
        const excess = Math.min(after.rows - 1, excessAfter(rise, row, ahead));
        visit(WAITING + row * this.stride + ahead, left < 0 ? SERVING : WAITING + excess * after.stride + left);
      }
  }
}

/** No mass yet, in the states that an arrival can find under this law. */
export function taggedUnder({ rows, first, width }: Grid): Tagged {
  return new Tagged(rows, Math.max(0, first + width));
}

/** The speed must not depend on the number present. */
export function serversOf({ count, service, reneging }: Rates): Servers {
  return { count, service: service(1), reneging };
}
