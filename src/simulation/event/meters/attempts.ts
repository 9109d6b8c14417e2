import { NumberColumn } from "../../collections/column.js";
import { ATOM_TOLERANCE } from "../../recorders/real.js";
import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver, type Fate } from "../observer.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";
import { ClockColumn } from "../time/column.js";

/** One `answeredWithin`, with its time in ticks and a margin for rounding. */
export interface Deadline {
  readonly within: number;
  readonly ratio: RatioSums;
}

export function deadlinesOf(context: ReplicationContext): Deadline[] {
  const { recorders } = context;
  return recorders.scalars("answeredWithin").map((scalar) => ({
    within: context.inTicks(scalar.within ?? 0) * (1 + ATOM_TOLERANCE),
    ratio: recorders.ratio(scalar),
  }));
}

/** Records `found`, `blocking`, `attempts`, `abandonment` and `answeredWithin`. */
export class AttemptMeter extends EventObserver {
  private readonly found: Recorder | undefined;
  private readonly blocking: RatioSums | undefined;
  private readonly attempts: RatioSums | undefined;
  private readonly abandonment: RatioSums | undefined;
  private readonly answered: readonly Deadline[];
  private readonly refusals = new NumberColumn();
  private readonly firstAttempts = new ClockColumn();
  /** For those who were refused, the time from the first attempt to the start of service. */
  private readonly answerTimes = new NumberColumn();

  constructor(context: ReplicationContext) {
    super();
    this.found = context.tickRecorders.recorder("found");
    this.blocking = context.tickRecorders.ratio("blocking");
    this.attempts = context.tickRecorders.ratio("attempts");
    this.abandonment = context.tickRecorders.ratio("abandonment");
    this.answered = deadlinesOf(context);
  }

  override arrived({ customers, present }: EventStationView, customer: number): void {
    this.refusals.set(customer, 0);
    if (customers.measured[customer]) this.found?.add(present, 1);
  }

  override refused({ now }: EventStationView, customer: number): void {
    if (this.refusals.get(customer) === 0) this.firstAttempts.set(customer, now);
    this.refusals.set(customer, this.refusals.get(customer) + 1);
  }

  override started(station: EventStationView, customer: number): void {
    if (this.refusals.get(customer) > 0) this.answerTimes.set(customer, station.now - this.firstAttempts.get(customer));
  }

  override originMoved(move: OriginMove): void {
    this.firstAttempts.originMoved(move);
  }

  override left({ customers }: EventStationView, customer: number, fate: Fate): void {
    if (!customers.measured[customer]) return;
    const refusals = this.refusals.get(customer);
    this.blocking?.add(+(refusals > 0), 1);
    this.attempts?.add(refusals + +(fate !== "refused"), 1);
    this.abandonment?.add(+(fate === "abandoned"), 1);
    const wasServed = fate === "served" || fate === "collided";
    const answerTime = refusals === 0 || !wasServed ? customers.wait[customer] : this.answerTimes.get(customer);
    for (const { within, ratio } of this.answered) {
      ratio.add(+(wasServed && answerTime <= within), 1);
    }
  }
}

/** Records `interarrival` and `interdeparture`. A gap is measured if it ends in the window. */
export class GapMeter extends EventObserver {
  private readonly interarrival: Recorder | undefined;
  private readonly interdeparture: Recorder | undefined;
  private lastArrival = -Infinity;
  private lastDeparture = -Infinity;

  constructor({ tickRecorders }: ReplicationContext) {
    super();
    this.interarrival = tickRecorders.recorder("interarrival");
    this.interdeparture = tickRecorders.recorder("interdeparture");
  }

  override originMoved(move: OriginMove): void {
    this.lastArrival = move.of(this.lastArrival);
    this.lastDeparture = move.of(this.lastDeparture);
  }

  override arrived({ window, now }: EventStationView): void {
    if (window.isOpen && this.lastArrival > -Infinity) this.interarrival?.add(now - this.lastArrival, 1);
    this.lastArrival = now;
  }

  override left({ window, now }: EventStationView, _customer: number, fate: Fate): void {
    if (fate === "refused" || fate === "abandoned") return;
    if (window.isOpen && this.lastDeparture > -Infinity) this.interdeparture?.add(now - this.lastDeparture, 1);
    this.lastDeparture = now;
  }
}
