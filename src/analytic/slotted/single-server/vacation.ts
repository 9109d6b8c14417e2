/** From an emptying until the server switches on. Everything is counted per cycle. */
import { distribution } from "../../../distributions/index.js";
import { polynomial } from "../../../numerics/complex.js";
import { capped, cumulative, mix, NOTHING, type Pmf, plus, scaled, tails, total } from "../../../numerics/pmf/index.js";
import type { TruncatedQueue } from "./truncation.js";

/**
 * Time is the age of the oldest customer. The thresholds, once met, stay met, so the server switches on at the later
 * of two independent ages: where they are met, and where the shutdown ends. The arrays by age hold laws of `system`.
 */
export class Vacation {
  /** The chance that a slot brings anybody. */
  readonly arrivalChance: number;
  readonly shutdown: Pmf;
  /** What is left of the shutdown at age 0. */
  readonly shutdownLeft: Pmf;
  /** By age: no threshold met yet. */
  readonly belowThreshold: Pmf[] = [];
  /** By age: a threshold met just now. */
  readonly triggered: Pmf[] = [];
  /** By age, while the shutdown can last: a threshold met by now. */
  readonly thresholdMet: readonly Pmf[];
  /** By age: the server switches on. */
  readonly switchOn: readonly Pmf[];

  constructor(private readonly truncated: TruncatedQueue) {
    const { queue, counts, arithmetic } = truncated;
    this.arrivalChance = total(counts.all.subarray(1));
    this.shutdown = distribution(queue.shutdown).pmf(arithmetic.floor, arithmetic.limit);
    this.shutdownLeft = this.leftAtFirstArrival();
    let present = capped(scaled(counts.all, 1 / this.arrivalChance).fill(0, 0, 1), queue.capacity);
    for (let age = 0, held = 0; total(present) > arithmetic.floor; age++) {
      const threshold = age >= queue.t ? 1 : Math.min(queue.n, present.length);
      this.belowThreshold.push(present.subarray(0, threshold));
      this.triggered.push(threshold < present.length ? present.slice().fill(0, 0, threshold) : NOTHING);
      held += 6 * (present.length + 25);
      arithmetic.limit.hold(held, "the accumulating period");
      present = afterSlot(this.belowThreshold[age], truncated);
    }
    ({ thresholdMet: this.thresholdMet, switchOn: this.switchOn } = this.heldBack(this.triggered, this.shutdownLeft));
  }

  get emptySlots(): number {
    return 1 / this.arrivalChance;
  }

  /** The law of `system` where the server switches on. */
  accumulated(): Pmf {
    return mix([NOTHING, ...this.switchOn]);
  }

  /** The slots from the first arrival until then, by `system`. */
  occupancy(): Pmf {
    const stillClosing = tails(this.shutdownLeft);
    const belowThreshold = mix([NOTHING, ...this.belowThreshold]);
    return this.thresholdMet.reduce((sum, present, age) => plus(sum, present, stillClosing[age]), belowThreshold);
  }

  /** The slots between the end of the shutdown and switching on. */
  slotsAsleep(): number {
    const closed = cumulative(this.shutdownLeft);
    const emptyAfterShutdown =
      polynomial(this.shutdown, { re: this.truncated.counts.all[0], im: 0 }).re * this.emptySlots;
    return emptyAfterShutdown + total(this.belowThreshold.map((present, age) => total(present) * (closed[age] ?? 1)));
  }

  /** Like `waking`, but by the time since the emptying, on which the rest of the shutdown depends. */
  switchOnByTime(): readonly Pmf[] {
    const { counts, arithmetic } = this.truncated;
    const triggered = [NOTHING];
    for (
      let age = 0;
      age < this.triggered.length || total(triggered[age]) * this.emptySlots > arithmetic.floor;
      age++
    ) {
      arithmetic.limit.hold(3 * age * (triggered[age].length + 25), "the cycle");
      arithmetic.limit.spend(6 * triggered[age].length + 1000, "the cycle");
      triggered.push(plus(scaled(triggered[age], counts.all[0]), this.triggered[age] ?? NOTHING, this.arrivalChance));
    }
    return this.heldBack(triggered, this.shutdown).switchOn;
  }

  private heldBack(triggered: readonly Pmf[], notBefore: Pmf): { thresholdMet: Pmf[]; switchOn: Pmf[] } {
    const { limit } = this.truncated.arithmetic;
    const over = cumulative(notBefore);
    const thresholdMet: Pmf[] = [];
    const switchOn = [...triggered];
    for (let time = 0; time < notBefore.length; time++) {
      const now = triggered[time] ?? NOTHING;
      thresholdMet.push(time === 0 ? now : plus(afterSlot(thresholdMet[time - 1], this.truncated), now));
      limit.hold(2 * time * thresholdMet[time].length, "the shutdown");
      limit.spend(16 * thresholdMet[time].length, "the shutdown");
      switchOn[time] = plus(scaled(thresholdMet[time], notBefore[time]), now, over[time - 1] ?? 0);
    }
    return { thresholdMet, switchOn };
  }

  private leftAtFirstArrival(): Pmf {
    const { shutdown } = this;
    const none = this.truncated.counts.all[0];
    const left = new Float64Array(Math.max(1, shutdown.length - 1));
    for (let r = left.length - 1; r >= 1; r--)
      left[r] = this.arrivalChance * shutdown[r + 1] + none * (left[r + 1] ?? 0);
    left[0] = total(shutdown.map((mass, slots) => mass * none ** Math.max(0, slots - 1)));
    return left;
  }
}

/** The law of the number waiting, one slot of arrivals later. */
export function afterSlot(waiting: Pmf, { queue, counts, arithmetic }: TruncatedQueue): Pmf {
  return capped(arithmetic.addNarrowly(waiting, counts.all), queue.capacity);
}
