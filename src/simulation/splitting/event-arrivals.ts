import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import type { EventArrivals } from "../../scenario/model/model.js";
import { eventSourceOf, exitsOf } from "../event/arrivals/index.js";
import type { Exits } from "../event/arrivals/modulated.js";
import type { EventArrivalSource } from "../event/arrivals/source.js";
import { StateDependentPoissonSource } from "../event/arrivals/state-dependent-poisson.js";
import type { ReplicationContext } from "../event/context.js";
import type { EventStationView } from "../event/station-view.js";
import type { EventClock, OriginMove } from "../event/time/clock.js";
import type { Variates } from "../random/variates.js";
import { relativeValues } from "./relative-values.js";
import { isMemoryless } from "./residual.js";

/** The arrivals of an event model, as splitting needs to see them. Times are in ticks. */
export interface EventInflow {
  readonly source: EventArrivalSource;
  /** When the source next changes its state without an arrival. */
  readonly nextSwitch: number;
  switch(): void;
  /** The expected number of groups that the source will bring beyond its mean rate, given its state. */
  expectedExcess(now: number): number;
  redraw(station: EventStationView): void;
}

export function eventInflow(context: ReplicationContext): EventInflow {
  const { arrivals } = context.model;
  return arrivals.process === "modulated" ? new ModulatedInflow(arrivals, context) : new UnmodulatedInflow(context);
}

class UnmodulatedInflow implements EventInflow {
  readonly source: EventArrivalSource;
  readonly nextSwitch = Infinity;
  private readonly isPoisson: boolean;
  /** The arrival rate per tick if the gap to the next arrival is never redrawn, and otherwise 0. */
  private readonly rate: number;

  constructor(context: ReplicationContext) {
    const { arrivals } = context.model;
    const gaps = arrivals.process === "renewal" ? arrivals.interarrival : undefined;
    this.source = eventSourceOf(context);
    this.isPoisson =
      arrivals.process === "poisson" ||
      this.source instanceof StateDependentPoissonSource ||
      (gaps !== undefined && isMemoryless(gaps));
    this.rate = gaps && gaps.dist !== "varying" && !this.isPoisson ? 1 / distribution(gaps).mean / context.ticks : 0;
  }

  switch(): void {}

  expectedExcess(now: number): number {
    return this.rate > 0 ? -this.rate * (this.source.next - now) : 0;
  }

  redraw(station: EventStationView): void {
    const { source } = this;
    if (!this.isPoisson) return;
    source.advance(station.clock, 0);
    if (source instanceof StateDependentPoissonSource) source.afterEvent(station);
  }
}

const UNIT_GAP: DistributionSpec = { dist: "exponential", mean: 1 };

/** A Markov-modulated Poisson process that draws no further ahead than its next change of state. */
class ModulatedInflow implements EventInflow, EventArrivalSource {
  next = Infinity;
  nextSwitch = Infinity;
  readonly steps = 0;
  private state = 0;
  private target = 0;
  private readonly exits: (state: number) => Exits;
  private readonly relative: (state: number) => number;
  private readonly gaps: Variates;

  constructor({ switching, rates }: Extract<EventArrivals, { process: "modulated" }>, context: ReplicationContext) {
    const exits = exitsOf(switching, rates, context);
    const relative = relativeValues(switching, rates);
    this.exits = (state) => exits[state];
    this.relative = (state) => relative[state];
    this.gaps = context.tickStreams.times("arrivals", UNIT_GAP);
    this.draw(0);
  }

  get source(): EventArrivalSource {
    return this;
  }

  advance({ now }: EventClock): void {
    this.draw(now);
  }

  originMoved(move: OriginMove): void {
    this.next = move.of(this.next);
    this.nextSwitch = move.of(this.nextSwitch);
  }

  private draw(now: number): void {
    const { rate, targets } = this.exits(this.state);
    const time = now + this.gaps.next() / rate;
    this.target = targets.next() | 0;
    this.next = this.target === this.state ? time : Infinity;
    this.nextSwitch = this.target === this.state ? Infinity : time;
  }

  switch(): void {
    this.state = this.target;
    this.draw(this.nextSwitch);
  }

  expectedExcess(): number {
    return this.relative(this.state);
  }

  redraw({ now }: EventStationView): void {
    this.draw(now);
  }
}
