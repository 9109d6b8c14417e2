import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import type { EventArrivals } from "../../scenario/model/model.js";
import { exitsOf, sourceOf } from "../event/arrivals/index.js";
import type { Exits } from "../event/arrivals/modulated.js";
import { PacedSource } from "../event/arrivals/paced.js";
import type { Source } from "../event/arrivals/source.js";
import type { Station } from "../event/station.js";
import type { Supply } from "../event/supply.js";
import type { Variates } from "../random/variates.js";
import { isMemoryless } from "./remainder.js";
import { surplusOf } from "./surplus.js";

/** The arrivals of an event model, as splitting needs to see them. Times are in ticks. */
export interface Inflow {
  readonly source: Source;
  /** When the source next changes its state without an arrival. */
  readonly nextSwitch: number;
  switch(): void;
  /** The groups that it will bring beyond its usual rate. */
  prospect(now: number): number;
  redraw(station: Station): void;
}

export function inflowOf(supply: Supply): Inflow {
  const { arrivals } = supply.model;
  return arrivals.process === "modulated" ? new SwitchingInflow(arrivals, supply) : new SteadyInflow(supply);
}

class SteadyInflow implements Inflow {
  readonly source: Source;
  readonly nextSwitch = Infinity;
  private readonly isPoisson: boolean;
  /** Per tick, where the gap to the next arrival is drawn for good; else 0. */
  private readonly rate: number;

  constructor(supply: Supply) {
    const { arrivals } = supply.model;
    const gaps = arrivals.process === "renewal" ? arrivals.interarrival : undefined;
    this.source = sourceOf(supply);
    this.isPoisson =
      arrivals.process === "poisson" ||
      this.source instanceof PacedSource ||
      (gaps !== undefined && isMemoryless(gaps));
    this.rate = gaps && gaps.dist !== "varying" && !this.isPoisson ? 1 / distribution(gaps).mean / supply.ticks : 0;
  }

  switch(): void {}

  prospect(now: number): number {
    return this.rate > 0 ? -this.rate * (this.source.next - now) : 0;
  }

  redraw(station: Station): void {
    const { source } = this;
    if (!this.isPoisson) return;
    source.advance(station.now, 0);
    if (source instanceof PacedSource) source.settled(station);
  }
}

const UNIT_GAP: DistributionSpec = { dist: "exponential", mean: 1 };

/** A Markov-modulated Poisson process that draws no further ahead than its next change of state. */
class SwitchingInflow implements Inflow, Source {
  next = Infinity;
  nextSwitch = Infinity;
  readonly steps = 0;
  private state = 0;
  private target = 0;
  private readonly exits: (state: number) => Exits;
  private readonly surplus: (state: number) => number;
  private readonly gaps: Variates;

  constructor({ switching, rates }: Extract<EventArrivals, { process: "modulated" }>, supply: Supply) {
    const exits = exitsOf(switching, rates, supply);
    const surplus = surplusOf(switching, rates);
    this.exits = (state) => exits[state];
    this.surplus = (state) => surplus[state];
    this.gaps = supply.times("arrivals", UNIT_GAP);
    this.advance(0);
  }

  get source(): Source {
    return this;
  }

  advance(now: number): void {
    const { rate, targets } = this.exits(this.state);
    const time = now + this.gaps.next() / rate;
    this.target = targets.next() | 0;
    this.next = this.target === this.state ? time : Infinity;
    this.nextSwitch = this.target === this.state ? Infinity : time;
  }

  switch(): void {
    this.state = this.target;
    this.advance(this.nextSwitch);
  }

  prospect(): number {
    return this.surplus(this.state);
  }

  redraw({ now }: Station): void {
    this.advance(now);
  }
}
