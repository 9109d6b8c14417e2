import { REAL_ZERO } from "../../real-zero.js";
import { EventObserver, type Fate } from "../observer.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";

/** Tracks the workload: the remaining work of all customers present, in ticks. It falls linearly between events. */
export class WorkloadTracker extends EventObserver {
  private work = REAL_ZERO;
  private readAt = REAL_ZERO;
  private workRate = REAL_ZERO;

  /** The workload at a time between the latest event and the next. */
  at(time: number): number {
    return Math.max(0, this.work - this.workRate * (time - this.readAt));
  }

  override admitted({ customers, now }: EventStationView, customer: number): void {
    this.change(now, customers.work[customer]);
  }

  override left({ customers, now }: EventStationView, customer: number, fate: Fate): void {
    if (fate === "abandoned" || fate === "cancelled") this.change(now, -customers.remaining[customer]);
  }

  override displaced({ now }: EventStationView, _customer: number, added: number): void {
    this.change(now, added);
  }

  override afterEvent({ servers, present, now }: EventStationView): void {
    this.change(now, 0);
    this.workRate = servers.workRate;
    // Rounding must not pile up from one busy period to the next.
    if (present === 0) this.work = 0;
  }

  override originMoved(move: OriginMove): void {
    this.readAt = move.of(this.readAt);
  }

  private change(now: number, amount: number): void {
    this.work = this.at(now) + amount;
    this.readAt = now;
  }
}
