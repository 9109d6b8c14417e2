import { Column } from "../../collections/column.js";
import type { Ratio, Recorder } from "../../recorders/recorder.js";
import type { Station } from "../station.js";
import type { Supply } from "../supply.js";
import { type Fate, Watcher } from "../watcher.js";

/** One `answeredWithin`, with its time in ticks. */
export interface Deadline {
  readonly within: number;
  readonly ratio: Ratio;
}

export function deadlinesOf(supply: Supply): Deadline[] {
  const { recorders } = supply;
  return recorders
    .scalars("answeredWithin")
    .map((scalar) => ({ within: supply.inTicks(scalar.within ?? 0), ratio: recorders.ratio(scalar) }));
}

/** What customers meet as they come, and how they fare. */
export class AttemptMeter extends Watcher {
  private readonly found: Recorder | undefined;
  private readonly blocking: Ratio | undefined;
  private readonly attempts: Ratio | undefined;
  private readonly abandonment: Ratio | undefined;
  private readonly answered: readonly Deadline[];
  private readonly refusals = new Column();
  private readonly firstAttempts = new Column();

  constructor(supply: Supply) {
    super();
    this.found = supply.recorder("found");
    this.blocking = supply.ratio("blocking");
    this.attempts = supply.ratio("attempts");
    this.abandonment = supply.ratio("abandonment");
    this.answered = deadlinesOf(supply);
  }

  override arrived({ customers, present, now }: Station, customer: number): void {
    this.refusals.set(customer, 0);
    this.firstAttempts.set(customer, now);
    if (customers.measured[customer]) this.found?.add(present, 1);
  }

  override refused(_station: Station, customer: number): void {
    this.refusals.set(customer, this.refusals.get(customer) + 1);
  }

  override left({ customers }: Station, customer: number, fate: Fate): void {
    if (!customers.measured[customer]) return;
    const refusals = this.refusals.get(customer);
    this.blocking?.add(+(refusals > 0), 1);
    this.attempts?.add(refusals + +(fate !== "refused"), 1);
    this.abandonment?.add(+(fate === "abandoned"), 1);
    const wasServed = fate === "served" || fate === "collided";
    const firstAttempt = this.firstAttempts.get(customer);
    for (const { within, ratio } of this.answered) {
      ratio.add(+(wasServed && customers.started[customer] <= firstAttempt + within), 1);
    }
  }
}

/** `interarrival` and `interdeparture`. A gap counts by when it ends. */
export class GapMeter extends Watcher {
  private readonly interarrival: Recorder | undefined;
  private readonly interdeparture: Recorder | undefined;
  private lastArrival = -1;
  private lastDeparture = -1;

  constructor(supply: Supply) {
    super();
    this.interarrival = supply.recorder("interarrival");
    this.interdeparture = supply.recorder("interdeparture");
  }

  override arrived({ window, now }: Station): void {
    if (window.isOpen && this.lastArrival >= 0) this.interarrival?.add(now - this.lastArrival, 1);
    this.lastArrival = now;
  }

  override left({ window, now }: Station, _customer: number, fate: Fate): void {
    if (fate === "refused" || fate === "abandoned") return;
    if (window.isOpen && this.lastDeparture >= 0) this.interdeparture?.add(now - this.lastDeparture, 1);
    this.lastDeparture = now;
  }
}
