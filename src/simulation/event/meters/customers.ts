import { ATOM_TOLERANCE } from "../../recorders/real.js";
import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { Sequences } from "../../recorders/sequences.js";
import type { RetrialOrbit } from "../admission.js";
import type { ReplicationContext } from "../context.js";
import type { Preemptor } from "../interruptions/preemption.js";
import { EventObserver, type Fate } from "../observer.js";
import { type EventStationView, isComplete } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";
import type { ClassSums } from "../time/tick-recorders.js";
import { baseSpeed } from "../timebase.js";

/** A larger slowdown is recorded as this, so that its square is finite. Only a draw that stands for 0 gives one. */
const LARGEST_SLOWDOWN = 1e100;

/** `work` is the time that the service takes at `speed`. */
export function slowdownOf(delay: number, work: number, speed: number): number {
  return Math.min(delay / work / speed, LARGEST_SLOWDOWN);
}

/** One `answeredWithin`, with its time in ticks and a margin for rounding. */
export interface Deadline {
  readonly within: number;
  readonly ratio: RatioSums;
  readonly class?: number;
}

export function deadlinesOf(context: ReplicationContext): Deadline[] {
  const { recorders } = context;
  return recorders.scalars("answeredWithin").map((scalar) => ({
    within: context.inTicks(scalar.within ?? 0) * (1 + ATOM_TOLERANCE),
    ratio: recorders.ratio(scalar),
    class: scalar.class,
  }));
}

/** The sums for what becomes of each customer, by class too, other than those of the default meter. */
export class OutcomeSums {
  readonly wait: ClassSums | undefined;
  readonly delay: ClassSums | undefined;
  readonly loss: ClassSums | undefined;
  readonly abandonment: ClassSums | undefined;
  readonly totalDelay: ClassSums | undefined;
  readonly slowdown: ClassSums | undefined;
  readonly blocking: ClassSums | undefined;
  readonly attempts: ClassSums | undefined;
  readonly preemptions: ClassSums | undefined;
  /** For each class, the deadlines that its customers count in. */
  readonly deadlines: readonly (readonly Deadline[])[] | undefined;

  constructor(context: ReplicationContext) {
    const { tickRecorders, model } = context;
    this.wait = tickRecorders.byClass("wait", false);
    this.delay = tickRecorders.byClass("delay", false);
    this.loss = tickRecorders.byClass("loss", false);
    this.abandonment = tickRecorders.byClass("abandonment", false);
    this.totalDelay = tickRecorders.byClass("totalDelay");
    this.slowdown = tickRecorders.byClass("slowdown");
    this.blocking = tickRecorders.byClass("blocking");
    this.attempts = tickRecorders.byClass("attempts");
    this.preemptions = tickRecorders.byClass("preemptions");
    const all = deadlinesOf(context);
    const ofClass = (_: string, index: number): Deadline[] => all.filter((one) => (one.class ?? index) === index);
    this.deadlines = all.length > 0 ? (model.classes?.names.map(ofClass) ?? [all]) : undefined;
  }

  get isNeeded(): boolean {
    return Object.values(this).some((sums) => sums !== undefined);
  }
}

export class OutcomeMeter extends EventObserver {
  private readonly sums: OutcomeSums;
  private readonly orbit: RetrialOrbit | undefined;
  private readonly preemptor: Preemptor | undefined;
  private readonly speed: number;

  constructor(
    sums: OutcomeSums,
    { orbit, preemptor }: { orbit?: RetrialOrbit; preemptor?: Preemptor },
    { model }: ReplicationContext,
  ) {
    super();
    this.sums = sums;
    this.orbit = orbit;
    this.preemptor = preemptor;
    this.speed = baseSpeed(model);
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    const { customers } = station;
    if (!customers.measured[customer]) return;
    const { sums, orbit } = this;
    const own = customers.classIndex[customer];
    const retrials = orbit ? orbit.retrials.get(customer) : 0;
    const inOrbit = orbit ? orbit.times.get(customer) : 0;
    sums.loss?.add(own, +(fate === "refused" || fate === "collided"), 1);
    sums.abandonment?.add(own, +(fate === "abandoned"), 1);
    sums.blocking?.add(own, +(retrials > 0 || customers.placeOf(customer) === "outside"), 1);
    sums.attempts?.add(own, retrials + 1, 1);
    // Under sharing, a customer may start and yet be lost, when the servers leave for good. It then has no wait.
    const wait = fate === "refused" ? -1 : customers.wait[customer];
    if (sums.deadlines)
      for (const { within, ratio } of sums.deadlines[own]) ratio.add(+(wait >= 0 && inOrbit + wait <= within), 1);
    if (wait >= 0) sums.wait?.add(own, wait, 1);
    if (!isComplete(fate)) return;
    const delay = station.delayOf(customer);
    const work = customers.work[customer];
    sums.delay?.add(own, delay, 1);
    sums.totalDelay?.add(own, inOrbit + delay, 1);
    if (work > 0) sums.slowdown?.add(own, slowdownOf(delay, work, this.speed), 1);
    sums.preemptions?.add(own, this.preemptor ? this.preemptor.counts.get(customer) : 0, 1);
  }
}

/** Records `found`. */
export class FoundMeter extends EventObserver {
  private readonly found: ClassSums;

  constructor(found: ClassSums) {
    super();
    this.found = found;
  }

  override arrived({ customers, present }: EventStationView, customer: number): void {
    if (customers.measured[customer]) this.found.add(customers.classIndex[customer], present, 1);
  }
}

/** Records `interarrival` and `interdeparture`. A gap is measured if it ends in the window. */
export class GapMeter extends EventObserver {
  private readonly interarrival: Recorder | undefined;
  private readonly interdeparture: Recorder | undefined;
  private readonly arrivalGaps: Sequences | undefined;
  private readonly departureGaps: Sequences | undefined;
  private lastArrival = -Infinity;
  private lastDeparture = -Infinity;

  constructor({ tickRecorders, recorders }: ReplicationContext) {
    super();
    this.arrivalGaps = recorders.newSequences("interarrival");
    this.departureGaps = recorders.newSequences("interdeparture");
    this.interarrival = tickRecorders.recorder("interarrival");
    this.interdeparture = tickRecorders.recorder("interdeparture");
  }

  override originMoved(move: OriginMove): void {
    this.lastArrival = move.of(this.lastArrival);
    this.lastDeparture = move.of(this.lastDeparture);
  }

  override arrived({ window, now }: EventStationView): void {
    if (window.isOpen && this.lastArrival > -Infinity) this.interarrival?.add(now - this.lastArrival, 1);
    if (this.lastArrival > -Infinity) this.arrivalGaps?.add(now - this.lastArrival, window.isOpen);
    this.lastArrival = now;
  }

  override left({ window, now }: EventStationView, _customer: number, fate: Fate): void {
    if (!isComplete(fate)) return;
    if (window.isOpen && this.lastDeparture > -Infinity) this.interdeparture?.add(now - this.lastDeparture, 1);
    if (this.lastDeparture > -Infinity) this.departureGaps?.add(now - this.lastDeparture, window.isOpen);
    this.lastDeparture = now;
  }
}
