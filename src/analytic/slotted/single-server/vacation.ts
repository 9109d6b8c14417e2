/** The vacation of the server, from the end of a busy period until it switches on. Everything is counted per cycle. */
import { distribution } from "../../../distributions/index.js";
import { polynomial } from "../../../numerics/complex.js";
import { capped, cumulative, mix, NOTHING, type Pmf, plus, scaled, tails, total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { Trigger } from "../../../scenario/measures/measure.js";
import type { TruncatedQueue } from "./truncation.js";

/**
 * Time is measured by the age of the oldest customer. The N- and T-thresholds stay met once they are met, so the server
 * switches on at the later of two independent ages: that at which one is met, and that at which the shutdown ends.
 * Entry [age][k] of the lists below is the probability of the event named, with k customers in the system.
 */
export class SlottedVacation {
  /** The probability that a slot has an arrival, and the mean number of slots until one does. */
  readonly arrivalChance: number;
  readonly emptySlots: number;
  readonly shutdown: Pmf;
  /** The residual shutdown time at age 0. */
  readonly shutdownLeft: Pmf;
  /** No threshold is met yet. */
  readonly belowThreshold: Pmf[] = [];
  /** A threshold is met for the first time. */
  readonly triggered: Pmf[] = [];
  /** A threshold has been met by now. Listed only as long as the shutdown can last. */
  readonly thresholdMet: readonly Pmf[];
  /** The server switches on, given the trigger if there is one. */
  readonly switchOn: readonly Pmf[];
  /** The probability of that trigger. */
  readonly share: number;

  constructor(
    private readonly truncated: TruncatedQueue,
    readonly trigger?: Trigger,
  ) {
    const { queue, counts, arithmetic } = truncated;
    if (queue.hasVacations && counts.all[0] === 0)
      throw new Unsolved("every slot brings a customer, so the server never switches off");
    this.arrivalChance = total(counts.all.subarray(1));
    this.emptySlots = 1 / this.arrivalChance;
    this.shutdown = distribution(queue.shutdown).pmf(arithmetic.floor, arithmetic.limit);
    this.shutdownLeft = this.leftAtFirstArrival();
    let present = capped(scaled(counts.all, 1 / this.arrivalChance).fill(0, 0, 1), queue.capacity);
    for (let age = 0, held = 0; total(present) > arithmetic.floor; age++) {
      const threshold = age >= queue.t ? 1 : Math.min(queue.n, present.length);
      this.belowThreshold.push(present.subarray(0, threshold));
      this.triggered.push(threshold < present.length ? present.slice().fill(0, 0, threshold) : NOTHING);
      held += 6 * (present.length + 25);
      arithmetic.limit.hold(held, "the accumulating period");
      present = truncated.afterSlot(this.belowThreshold[age]);
    }
    const { thresholdMet, switchOn } = this.postponed(this.triggered, this.shutdownLeft);
    this.thresholdMet = thresholdMet;
    this.share = trigger ? total(switchOn.map((present) => total(this.ofTrigger(present)))) : 1;
    if (this.share === 0) throw new Unsolved("the trigger that it refers to never occurs, or is too rare to resolve");
    this.switchOn = this.givenTrigger(switchOn);
  }

  /** The slots from the first arrival until the server switches on, by the number in the system. */
  occupancy(): Pmf {
    return plus(mix(this.belowThreshold), mix(this.thresholdMet, tails(this.shutdownLeft)));
  }

  /** The slots between the end of the shutdown and switching on. */
  slotsAsleep(): number {
    const closed = cumulative(this.shutdownLeft);
    const emptyAfterShutdown =
      polynomial(this.shutdown, { re: this.truncated.counts.all[0], im: 0 }).re * this.emptySlots;
    return emptyAfterShutdown + total(this.belowThreshold.map((present, age) => total(present) * (closed[age] ?? 1)));
  }

  /** Like `switchOn`, but by the time since the end of the busy period. */
  switchOnByTime(): readonly Pmf[] {
    const { counts, arithmetic } = this.truncated;
    const triggered = [NOTHING];
    const mayTrigger = (age: number): boolean => total(triggered[age]) * this.emptySlots > arithmetic.floor;
    for (let age = 0; age < this.triggered.length || mayTrigger(age); age++) {
      arithmetic.limit.hold(3 * age * (triggered[age].length + 25), "the cycle");
      arithmetic.limit.spend(6 * triggered[age].length + 1000, "the cycle");
      triggered.push(plus(scaled(triggered[age], counts.all[0]), this.triggered[age] ?? NOTHING, this.arrivalChance));
    }
    return this.givenTrigger(this.postponed(triggered, this.shutdown).switchOn);
  }

  private givenTrigger(switchOn: readonly Pmf[]): readonly Pmf[] {
    return this.trigger ? switchOn.map((present) => scaled(this.ofTrigger(present), 1 / this.share)) : switchOn;
  }

  /** The trigger is n if that many are present as the server switches on, and otherwise t. */
  private ofTrigger(present: Pmf): Pmf {
    const below = Math.min(this.truncated.queue.n, present.length);
    return this.trigger === "n" ? present.slice().fill(0, 0, below) : present.subarray(0, below);
  }

  /** Postpones switching on until an independent time with the pmf `notBefore`. */
  private postponed(triggered: readonly Pmf[], notBefore: Pmf): { thresholdMet: Pmf[]; switchOn: Pmf[] } {
    const { limit } = this.truncated.arithmetic;
    const over = cumulative(notBefore);
    const thresholdMet: Pmf[] = [];
    const switchOn = [...triggered];
    for (let time = 0; time < notBefore.length; time++) {
      const now = triggered[time] ?? NOTHING;
      thresholdMet.push(time === 0 ? now : plus(this.truncated.afterSlot(thresholdMet[time - 1]), now));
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
