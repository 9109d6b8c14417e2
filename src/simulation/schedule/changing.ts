/** The parts of a kernel whose values a schedule changes. Each reads the present interval off a cursor. */

import type { Formula } from "../../scenario/expression/formula.js";
import { type EventHandle, NO_EVENT } from "../collections/event-heap.js";
import type { ArrivalSchedule, EventArrivalSource } from "../event/arrivals/source.js";
import { StateDependentValue } from "../event/arrivals/state-dependent.js";
import type { TimeDraws } from "../event/time/draws.js";
import type { Variates } from "../random/variates.js";
import { REAL_ZERO } from "../real-zero.js";
import type { IntervalCursor } from "../recorders/intervals.js";

/** A part for each different value of a key, made when an interval first needs it. */
class ByInterval<Value, Part> {
  private readonly now: IntervalCursor;
  private readonly valueIn: (interval: number) => Value;
  private readonly make: (value: Value, number: number) => Part;
  private readonly parts = new Map<Value, Part>();
  private interval = -1;
  private part!: Part;

  constructor(now: IntervalCursor, valueIn: (interval: number) => Value, make: (value: Value, number: number) => Part) {
    this.now = now;
    this.valueIn = valueIn;
    this.make = make;
  }

  protected get current(): Part {
    if (this.interval !== this.now.interval) this.renew();
    return this.part;
  }

  private renew(): void {
    this.interval = this.now.interval;
    const value = this.valueIn(this.interval);
    this.part = this.parts.get(value) ?? this.make(value, this.parts.size);
    this.parts.set(value, this.part);
  }
}

export class ScheduledDraws<Law> extends ByInterval<Law, TimeDraws> implements TimeDraws {
  next(variable: number): number {
    return this.current.next(variable);
  }
}

/** A rate, a speed or a chance of joining, which may depend on the number in the system too. */
export class ScheduledValue extends ByInterval<Formula, StateDependentValue> {
  constructor(now: IntervalCursor, key: string, formulaIn: (interval: number) => Formula, most?: number) {
    super(now, formulaIn, (formula) => new StateDependentValue(key, formula, most));
  }

  at(system: number): number {
    return this.current.at(system);
  }
}

/** Draws the index of a way, or the number of ways for the exit. One uniform draw serves every interval. */
export class ScheduledChances {
  private readonly now: IntervalCursor;
  private readonly probabilities: readonly (readonly number[])[];
  private readonly exits: readonly number[];
  private readonly uniforms: Variates;

  constructor(
    now: IntervalCursor,
    probabilities: readonly (readonly number[])[],
    exits: readonly number[],
    uniforms: Variates,
  ) {
    this.now = now;
    this.probabilities = probabilities;
    this.exits = exits;
    this.uniforms = uniforms;
  }

  next(): number {
    const { interval } = this.now;
    const own = this.probabilities[interval];
    let left = this.uniforms.next();
    for (let way = 0; way < own.length; way++) {
      left -= own[way];
      if (left < 0) return way;
    }
    // Probabilities that were meant to sum to 1 may fall short by rounding.
    return this.exits[interval] > 0 ? own.length : own.findLastIndex((probability) => probability > 0);
  }
}

/** Poisson arrivals with a rate for each interval. When the rate changes, the rest of the current gap is rescaled. */
export class ScheduledPoissonSource implements EventArrivalSource {
  private readonly now: IntervalCursor;
  private readonly rates: readonly number[];
  /** Exponential gaps of mean 1. */
  private readonly gaps: Pick<Variates, "next">;
  private rate: number;
  private arrival: EventHandle = NO_EVENT;
  /** The rest of the current gap, measured at rate 1. It is kept while the rate is 0. */
  private remaining = REAL_ZERO;

  constructor(now: IntervalCursor, rates: readonly number[], gaps: Pick<Variates, "next">) {
    this.now = now;
    this.rates = rates;
    this.gaps = gaps;
    this.rate = rates[now.interval];
  }

  begin(schedule: ArrivalSchedule): void {
    this.advance(schedule);
  }

  advance(schedule: ArrivalSchedule): void {
    this.remaining = this.gaps.next();
    this.arrival = this.rate > 0 ? schedule.after(this.remaining / this.rate) : NO_EVENT;
  }

  intervalBegan(schedule: ArrivalSchedule): void {
    const { events } = schedule;
    const rate = this.rates[this.now.interval];
    if (rate === this.rate) return;
    if (this.arrival !== NO_EVENT) {
      this.remaining = (events.timeOf(this.arrival) - events.clock.now) * this.rate;
      events.cancel(this.arrival);
    }
    this.rate = rate;
    this.arrival = rate > 0 ? schedule.after(this.remaining / rate) : NO_EVENT;
  }
}
