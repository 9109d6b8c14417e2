/**
 * How much of a moment lies in values too rare for a sample to hold. Under a heavy tail that is a large share. The
 * typical sample then has both too low a moment and too small a standard error, so its interval misses.
 */

/** A value counts as seen only if the sample is expected to hold about this many as large. */
const LEAST_SEEN = 3;
/** The tail is listed at points this factor apart, from this share of the mean on. */
const STEP = 1.1;
const FIRST_POINT = 1e-2;
const SMALLEST_TAIL = 1e-60;

interface Tail {
  readonly mean: number;
  /** P(X > x). */
  tail(x: number): number;
}

/** The moment E[X^plain min(X, cap)^capped]. The powers need not be integers. */
export interface Order {
  readonly plain: number;
  readonly capped?: number;
  readonly cap?: number;
}

/** A distribution on a geometric grid. */
export class TailGrid {
  readonly mean: number;
  /** Each cell has its middle value, its probability, and the probability of reaching it. */
  private readonly cells: { value: number; mass: number; reach: number }[] = [];

  constructor(readonly law: Tail) {
    this.mean = law.mean;
    let point = FIRST_POINT * law.mean;
    for (let reach = point > 0 ? law.tail(point) : 0; reach > SMALLEST_TAIL && point < Infinity; point *= STEP) {
      const beyond = law.tail(point * STEP);
      if (beyond < reach) this.cells.push({ value: point * Math.sqrt(STEP), mass: reach - beyond, reach });
      reach = beyond;
    }
  }

  /** The moment, within a few percent. */
  moment(order: Order): number {
    return this.unseen(order, 0);
  }

  /** The share of the moment that lies in values which `draws` independent draws are unlikely to hold. */
  unseenShare(order: Order, draws: number): number {
    return this.unseen(order, draws) / this.moment(order) || 0;
  }

  private unseen({ plain, capped = 0, cap = Infinity }: Order, draws: number): number {
    let sum = 0;
    for (const { value, mass, reach } of this.cells) {
      sum += mass * value ** plain * Math.min(value, cap) ** capped * Math.exp((-draws * reach) / LEAST_SEEN);
    }
    return sum;
  }
}

const EXPONENTIAL = new TailGrid({ mean: 1, tail: (x) => Math.exp(-x) });

/**
 * The unseen share, less twice that of the exponential distribution with the same mean. Ordinary intervals cope with
 * tails as light as that, so for them the result is 0.
 */
export function excessUnseenShare(grid: TailGrid, order: Order, draws: number): number {
  const ofExponential = EXPONENTIAL.unseenShare({ ...order, cap: (order.cap ?? Infinity) / grid.mean }, draws);
  return Math.max(0, grid.unseenShare(order, draws) - 2 * ofExponential);
}
