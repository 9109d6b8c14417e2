/** The forward equations of (`excess`, `queue`) while the rates are constant, by uniformisation (Jensen 1953). */

import type { EventWeights } from "../../../numerics/markov/uniformisation.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { eachState, emptied, type Grid } from "./grid.js";
import { birthRate, completionRate, poissonReach, type Rates, stateCost } from "./rates.js";
import { SERVING, type Tagged, WAITING } from "./tagged.js";

export const FOLLOWING = "following the queue through its schedule";
/** A state at the edge of the law is dropped when its mass is below this. */
export const CUT_OFF = 1e-25;

/** A stretch of time with constant rates. */
export interface Stretch {
  readonly rates: Rates;
  readonly start: Grid;
  readonly duration: number;
  /** The longest queue that is allowed for. Mass that passes it is dropped. */
  readonly top: number;
}

/** One run of the chain. Only a window of columns is stepped, which follows the probability. */
export class ForwardChain {
  /** The rate of events. It also bounds the rate at which a tagged customer leaves a state. */
  readonly rate: number;
  /** The mass that has been dropped. */
  lost = 0;
  /** The column of an empty queue. There is a spare column at each end of a row. */
  private readonly zero: number;
  private readonly stride: number;
  private rows: number;
  private from: number;
  private to: number;
  private readonly masses: Float64Array;
  private readonly average: Float64Array;
  /** By state, the probability at one event of no change, of a longer queue, of a shorter one, and of less excess. */
  private readonly stay: Float64Array;
  private readonly up: Float64Array;
  private readonly down: Float64Array;
  private readonly drop: Float64Array;

  constructor(
    stretch: Stretch,
    private readonly limit: WorkLimit,
  ) {
    const { rates, start, duration, top } = stretch;
    const { count, reneging } = rates;
    const departures = rates.varies ? Infinity : duration * (count * rates.service(1) + reneging * Math.max(0, top));
    const least = Math.max(-count, start.first - poissonReach(departures));
    // Left as doubles, these indices would slow every loop.
    const [zero, stride] = [(1 - least) | 0, (top - least + 3) | 0];
    const size = start.rows * stride + 1;
    limit.hold(8 * size, FOLLOWING);
    limit.spend(5000 + size * stateCost(rates), FOLLOWING);
    const all = new Float64Array(6 * size);
    const [masses, average, stay, up, down, drop] = [0, 1, 2, 3, 4, 5].map((n) =>
      all.subarray(n * size, (n + 1) * size),
    );

    let rate = Math.max(rates.service(1), 1e-3 / duration);
    for (let excess = 0; excess < start.rows; excess++)
      for (let queue = excess > 0 ? Math.max(0, least) : least; queue <= top; queue++) {
        const at = excess * stride + zero + queue;
        up[at] = birthRate(rates, excess, queue);
        down[at] = reneging * Math.max(0, queue);
        (excess > 0 ? drop : down)[at] += completionRate(rates, excess, queue);
        rate = Math.max(rate, up[at] + down[at] + drop[at] + reneging);
      }
    for (let at = 0; at < size; at++) {
      stay[at] = (rate - (up[at] + down[at] + drop[at])) / rate;
      up[at] /= rate;
      down[at] /= rate;
      drop[at] /= rate;
    }
    eachState(start, (mass, excess, queue) => {
      masses[excess * stride + zero + queue] = mass;
    });
    this.rate = rate;
    this.zero = zero;
    this.stride = stride;
    this.rows = start.rows | 0;
    this.from = (zero + start.first) | 0;
    this.to = (this.from + start.width - 1) | 0;
    [this.masses, this.average, this.stay, this.up, this.down, this.drop] = [masses, average, stay, up, down, drop];
  }

  /** The law at the end of the stretch and its average over it. `visit` is called with the law after each event. */
  run({ at, average }: EventWeights, visit?: (event: number) => void): { end: Grid; average: Grid } {
    const end = new Float64Array(this.masses.length);
    const reached = { rows: this.rows, from: this.from, to: this.to };
    const ending = { rows: 0, from: this.stride, to: 0 };
    let work = 0;
    for (let event = 0; event < at.length; event++) {
      this.extend(reached);
      if (at[event] > CUT_OFF / 100) {
        this.extend(ending);
        this.addLaw(end, at[event]);
      }
      visit?.(event);
      work += 60 + 3 * this.rows * (this.to - this.from + 4);
      if (work > 1e6 || event === at.length - 1) {
        this.limit.spend(work, FOLLOWING);
        work = 0;
      }
      this.step(average[event]);
      this.trim();
    }
    this.masses.set(end);
    Object.assign(this, ending);
    this.trim();
    this.lost += 2 * CUT_OFF;
    return {
      end: this.gridOf(this.masses, { rows: this.rows, from: this.from, to: this.to }),
      average: this.gridOf(this.average, reached),
    };
  }

  /** Adds those who are admitted at the next event, each in the state that it finds. */
  addAdmitted({ values, stride: length, width }: Tagged): void {
    const { masses, up, stride, zero, from, to } = this;
    let atOnce = 0;
    for (let at = from; at <= to && at < zero; at++) atOnce += masses[at] * up[at];
    values[SERVING] += atOnce;
    const last = Math.min(to, zero + width - 1);
    for (let row = 0; row < this.rows; row++) {
      const source = row * stride;
      const target = (WAITING + row * length - zero) | 0;
      for (let column = Math.max(from, zero); column <= last; column++)
        values[target + column] += masses[source + column] * up[source + column];
    }
  }

  /** One event, in place. The law before it is added to the average with this weight. */
  private step(weight: number): void {
    const { masses, average, stay, up, down, drop, stride, rows } = this;
    const queueing = Math.max(this.from - 1, this.zero);
    for (let row = 0; row < rows; row++) {
      const base = row * stride;
      const last = base + this.to + 1;
      let at = base + (row > 0 ? queueing : this.from - 1);
      for (let here = masses[at], rising = 0; at <= last; at++) {
        const above = masses[at + 1];
        average[at] += weight * here;
        masses[at] = here * stay[at] + rising + above * down[at + 1];
        rising = here * up[at];
        here = above;
      }
      if (row + 1 < rows)
        for (at = base + queueing; at < last; at++) masses[at] += masses[at + stride] * drop[at + stride];
    }
    this.from--;
    this.to++;
  }

  private trim(): void {
    const { masses, stride } = this;
    while (this.from < this.to && this.drops(this.from, this.rows, stride, this.from === 0)) this.from++;
    while (this.from < this.to && this.drops(this.to, this.rows, stride, this.to === stride - 1)) this.to--;
    for (; this.rows > 1; this.rows--) {
      const first = (this.rows - 1) * stride + Math.max(this.from, this.zero);
      if (masses[first] > CUT_OFF || !this.drops(first, this.to - Math.max(this.from, this.zero) + 1, 1, false)) break;
    }
  }

  /** Empties a column or a row if it is negligible, or if it must go. */
  private drops(first: number, length: number, spacing: number, must: boolean): boolean {
    const sum = emptied(this.masses, first, length, spacing, must ? Infinity : CUT_OFF);
    if (sum > 0) this.lost += sum;
    return sum >= 0;
  }

  private addLaw(target: Float64Array, weight: number): void {
    const { masses, stride, from, to } = this;
    for (let base = 0; base < this.rows * stride; base += stride)
      for (let at = base + from; at <= base + to; at++) target[at] += weight * masses[at];
  }

  private extend(frame: Frame): void {
    frame.rows = Math.max(frame.rows, this.rows);
    frame.from = Math.min(frame.from, this.from);
    frame.to = Math.max(frame.to, this.to);
  }

  private gridOf(source: Float64Array, { rows, from, to }: Frame): Grid {
    const width = to - from + 1;
    const masses = new Float64Array(rows * width);
    for (let row = 0; row < rows; row++)
      masses.set(source.subarray(row * this.stride + from, row * this.stride + to + 1), row * width);
    return { rows, first: from - this.zero, width, masses };
  }
}

/** So many rows, and the columns from one to another. */
interface Frame {
  rows: number;
  from: number;
  to: number;
}
