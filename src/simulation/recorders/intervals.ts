/** Recorders that keep the figures of each interval of a schedule, beside those of the whole. */
import type { QuantityTally } from "../tallies.js";
import { type BlockRecorder, RatioSums } from "./recorder.js";

/** Holds back the values of some customers, to record them together. */
export interface Writer {
  flush(): void;
}

/**
 * The interval to which some measures now belong. The meters record as they would without a schedule, and the cursor
 * sends their values to the right interval.
 */
export class IntervalCursor {
  interval = 0;
  readonly writers: Writer[] = [];
  readonly recorders: IntervalRecorder[] = [];
  readonly ratios: IntervalRatio[] = [];

  moveTo(interval: number): void {
    if (interval !== this.interval) this.leaveFor(interval);
  }

  private leaveFor(interval: number): void {
    const { writers, recorders, ratios } = this;
    for (let i = 0; i < writers.length; i++) writers[i].flush();
    for (let i = 0; i < recorders.length; i++) recorders[i].moveTo(interval);
    for (let i = 0; i < ratios.length; i++) ratios[i].moveTo(interval);
    this.interval = interval;
  }
}

export class IntervalRecorder implements BlockRecorder {
  private readonly whole: BlockRecorder;
  private readonly make: () => BlockRecorder;
  private readonly each: (BlockRecorder | undefined)[];
  private current: BlockRecorder;

  constructor(whole: BlockRecorder, make: () => BlockRecorder, count: number, cursor: IntervalCursor) {
    this.whole = whole;
    this.make = make;
    this.each = new Array(count).fill(undefined);
    this.current = this.of(cursor.interval);
    cursor.recorders.push(this);
  }

  moveTo(interval: number): void {
    this.current = this.of(interval);
  }

  add(value: number, weight: number): void {
    this.whole.add(value, weight);
    this.current.add(value, weight);
  }

  addSpans(begins: Float64Array, ends: Float64Array): void {
    this.whole.addSpans(begins, ends);
    this.current.addSpans(begins, ends);
  }

  tally(): QuantityTally {
    return this.whole.tally();
  }

  of(interval: number): BlockRecorder {
    this.each[interval] ??= this.make();
    return this.each[interval];
  }
}

/** Meters add to `sums`, which is emptied into the present interval whenever the cursor moves. */
export class IntervalRatio {
  readonly sums = new RatioSums();
  /** A numerator and a denominator for each interval. */
  private readonly each: Float64Array;
  private interval: number;

  constructor(count: number, cursor: IntervalCursor) {
    this.each = new Float64Array(2 * count);
    this.interval = cursor.interval;
    cursor.ratios.push(this);
  }

  moveTo(interval: number): void {
    const { sums, each } = this;
    each[2 * this.interval] += sums.numerator;
    each[2 * this.interval + 1] += sums.denominator;
    sums.numerator = 0;
    sums.denominator = 0;
    this.interval = interval;
  }

  tally(): { whole: RatioSums; each: Float64Array } {
    const { each } = this;
    const whole = new RatioSums();
    this.moveTo(this.interval);
    for (let place = 0; place < each.length; place += 2) whole.add(each[place], each[place + 1]);
    return { whole, each };
  }
}
