/** Records autocorrelations: it puts the values of a quantity in order of arrival, and pairs those a lag apart. */
import { Ring } from "../collections/ring.js";
import type { PairTally } from "../tallies.js";

/** What stands for the value of a customer who is still there, and of one who left without a value. */
const PENDING = -1;
export const NO_VALUE = -2;

/** The pairs of one quantity at one lag, from all the sample paths of a replication. */
export class PairSums {
  readonly lag: number;
  /** The measured customers of the present path who still lack the other half of their pair. */
  unpaired = 0;
  private count = 0;
  /** The sums are of deviations from the first value, which keeps them free of cancellation. */
  private centre = 0;
  private x = 0;
  private y = 0;
  private xx = 0;
  private yy = 0;
  private xy = 0;

  constructor(lag: number) {
    this.lag = lag;
  }

  add(earlier: number, later: number): void {
    if (this.count++ === 0) this.centre = earlier;
    const x = earlier - this.centre;
    const y = later - this.centre;
    this.x += x;
    this.y += y;
    this.xx += x * x;
    this.yy += y * y;
    this.xy += x * y;
    this.unpaired--;
  }

  tally(): PairTally {
    const { count, centre, x, y, xx, yy, xy } = this;
    const [dx, dy] = count > 0 ? [x / count, y / count] : [0, 0];
    return { count, meanX: centre + dx, meanY: centre + dy, xx: xx - x * dx, yy: yy - y * dy, xy: xy - x * dy };
  }
}

/**
 * The values of one quantity on one sample path. A value is held back until those of all earlier customers are known.
 * A pair counts if its earlier customer is measured.
 */
export class Sequence {
  private readonly pairs: readonly PairSums[];
  private readonly longestLag: number;
  private readonly classIndex: number | undefined;
  /** For each customer who is still there, its place in the order of arrival. */
  private readonly places = new Map<number, number>();
  /** The values from place `first` on, which are held back, and the latest of those before it. */
  private readonly held = new Ring();
  private readonly heldMeasured = new Ring();
  private first = 0;
  private readonly latest = new Ring();
  private readonly latestMeasured = new Ring();

  constructor(pairs: readonly PairSums[], classIndex: number | undefined) {
    this.pairs = pairs;
    this.longestLag = Math.max(...pairs.map(({ lag }) => lag));
    this.classIndex = classIndex;
  }

  arrived(customer: number, classIndex: number, isMeasured: boolean): void {
    if ((this.classIndex ?? classIndex) !== classIndex || !this.takes(isMeasured)) return;
    this.places.set(customer, this.first + this.held.size);
    this.held.push(PENDING);
    this.heldMeasured.push(+isMeasured);
  }

  /** `value` may be `NO_VALUE`, and the customer may be one that the sequence did not take. */
  ended(customer: number, value: number): void {
    const { held, places } = this;
    const place = places.get(customer);
    if (place === undefined) return;
    places.delete(customer);
    held.set(place - this.first, value);
    for (; held.size > 0 && held.at(0) !== PENDING; this.first++) this.append(held.shift(), this.heldMeasured.shift());
  }

  /** For a value that is known at once, as a gap is. */
  add(value: number, isMeasured: boolean): void {
    if (this.takes(isMeasured)) this.append(value, +isMeasured);
  }

  /** The sequence begins with the first customer who is measured. */
  private takes(isMeasured: boolean): boolean {
    if (isMeasured) for (const sums of this.pairs) sums.unpaired++;
    return isMeasured || this.held.size + this.latest.size > 0;
  }

  private append(value: number, measured: number): void {
    const { pairs, latest, latestMeasured } = this;
    if (value === NO_VALUE) {
      for (const sums of pairs) sums.unpaired -= measured;
      return;
    }
    for (const sums of pairs) {
      const earlier = latest.size - sums.lag;
      if (earlier >= 0 && latestMeasured.at(earlier) === 1) sums.add(latest.at(earlier), value);
    }
    latest.push(value);
    latestMeasured.push(measured);
    if (latest.size <= this.longestLag) return;
    latest.shift();
    latestMeasured.shift();
  }
}

/** The sequences of one name: that of all customers, and those of single classes. */
export class Sequences {
  private readonly all: readonly Sequence[];

  constructor(all: readonly Sequence[]) {
    this.all = all;
  }

  arrived(customer: number, classIndex: number, isMeasured: boolean): void {
    for (const sequence of this.all) sequence.arrived(customer, classIndex, isMeasured);
  }

  ended(customer: number, value: number): void {
    for (const sequence of this.all) sequence.ended(customer, value);
  }

  add(value: number, isMeasured: boolean): void {
    for (const sequence of this.all) sequence.add(value, isMeasured);
  }
}
