import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { streamsOf } from "../../scenario/model/classes.js";
import type { EventProcess } from "../../scenario/model/model.js";
import { type EventHandle, NO_EVENT } from "../collections/event-heap.js";
import { eventSourceOf, exitsOf } from "../event/arrivals/index.js";
import type { Exits } from "../event/arrivals/modulated.js";
import type { ArrivalSchedule, EventArrivalSource } from "../event/arrivals/source.js";
import { StateDependentPoissonSource } from "../event/arrivals/state-dependent-poisson.js";
import type { CustomerStream } from "../event/arrivals/stream.js";
import type { ReplicationContext } from "../event/context.js";
import { EVENT_PRIORITY, type EventHandler } from "../event/event-list.js";
import type { EventStationView } from "../event/station-view.js";
import type { Variates } from "../random/variates.js";
import { relativeValues } from "./relative-values.js";
import { isMemoryless } from "./residual.js";

/** The arrivals of an event model, as splitting needs to see them. Times are in ticks. */
export interface EventInflow {
  readonly source: EventArrivalSource;
  /** The expected number of groups that the source will bring beyond its mean rate, given its state. */
  expectedExcess(stream: CustomerStream): number;
  redraw(stream: CustomerStream, station: EventStationView): void;
}

export function eventInflow(context: ReplicationContext): EventInflow {
  const [{ arrivals }] = streamsOf(context.model);
  return arrivals.process === "modulated"
    ? new ModulatedInflow(arrivals, context)
    : new UnmodulatedInflow(arrivals, context);
}

class UnmodulatedInflow implements EventInflow {
  readonly source: EventArrivalSource;
  private readonly isPoisson: boolean;
  /** The arrival rate per tick if the gap to the next arrival is never redrawn, and otherwise 0. */
  private readonly rate: number;

  constructor(arrivals: EventProcess, context: ReplicationContext) {
    const gaps = arrivals.process === "renewal" ? arrivals.interarrival : undefined;
    this.source = eventSourceOf(context, arrivals);
    this.isPoisson = arrivals.process === "poisson" || (gaps !== undefined && isMemoryless(gaps));
    this.rate = gaps && gaps.dist !== "varying" && !this.isPoisson ? 1 / distribution(gaps).mean / context.ticks : 0;
  }

  expectedExcess({ events, latest }: CustomerStream): number {
    return this.rate > 0 ? -this.rate * (events.timeOf(latest) - events.clock.now) : 0;
  }

  redraw(stream: CustomerStream, station: EventStationView): void {
    const { source } = this;
    if (source instanceof StateDependentPoissonSource) source.redraw(station);
    else if (this.isPoisson) {
      stream.events.cancel(stream.latest);
      source.advance(stream, 0);
    }
  }
}

const UNIT_GAP: DistributionSpec = { dist: "exponential", mean: 1 };

/** A Markov-modulated Poisson process that draws no further ahead than its next change of state. */
class ModulatedInflow implements EventInflow, EventArrivalSource, EventHandler {
  private schedule!: ArrivalSchedule;
  private handler = 0;
  private state = 0;
  /** The next arrival or change of state. */
  private pending: EventHandle = NO_EVENT;
  private readonly exits: (state: number) => Exits;
  private readonly relative: (state: number) => number;
  private readonly gaps: Variates;

  constructor({ switching, rates }: Extract<EventProcess, { process: "modulated" }>, context: ReplicationContext) {
    const exits = exitsOf(switching, rates, context);
    const relative = relativeValues(switching, rates);
    this.exits = (state) => exits[state];
    this.relative = (state) => relative[state];
    this.gaps = context.tickStreams.times("arrivals", UNIT_GAP);
  }

  get source(): EventArrivalSource {
    return this;
  }

  begin(schedule: ArrivalSchedule): void {
    this.schedule = schedule;
    this.handler = schedule.events.register(this);
    this.advance();
  }

  /** A change of state ranks with the timers, so that it is not taken for an arrival. */
  advance(): void {
    const { schedule } = this;
    const { rate, targets } = this.exits(this.state);
    const gap = this.gaps.next() / rate;
    const target = targets.next() | 0;
    this.pending =
      target === this.state
        ? schedule.after(gap)
        : schedule.events.schedule(schedule.events.clock.after(gap), EVENT_PRIORITY.timer, this.handler, target);
  }

  fire(state: number): void {
    this.state = state;
    this.advance();
  }

  expectedExcess(): number {
    return this.relative(this.state);
  }

  redraw({ events }: CustomerStream): void {
    events.cancel(this.pending);
    this.advance();
  }
}
