import { NumberColumn } from "../collections/column.js";
import { RecycledIds } from "../collections/customer-ids.js";
import type { Recorder } from "../recorders/recorder.js";
import type { FiniteSource } from "./arrivals/finite.js";
import { EventObserver, type Fate } from "./observer.js";
import type { EventStationView } from "./station-view.js";
import type { OriginMove } from "./time/clock.js";
import { ClockColumn } from "./time/column.js";

/** Follows each group until its last member has left, to record `batchDelay` and to make a finite source idle again. */
export class GroupTracker extends EventObserver {
  private readonly batchDelay: Recorder | undefined;
  private readonly finiteSource: FiniteSource | undefined;
  private readonly ids = new RecycledIds();
  private readonly arrivals = new ClockColumn();
  private readonly groupOf = new NumberColumn();
  private readonly remaining = new NumberColumn();
  private readonly intact = new NumberColumn();
  private current = 0;
  private toCome = 0;

  constructor(batchDelay: Recorder | undefined, finiteSource: FiniteSource | undefined) {
    super();
    this.batchDelay = batchDelay;
    this.finiteSource = finiteSource;
  }

  override arrived({ groupSize, now }: EventStationView, customer: number): void {
    if (this.toCome === 0) {
      this.toCome = groupSize;
      this.current = this.ids.issue(now);
      this.arrivals.set(this.current, now);
      this.remaining.set(this.current, groupSize);
      this.intact.set(this.current, 1);
    }
    this.toCome--;
    this.groupOf.set(customer, this.current);
  }

  override originMoved(move: OriginMove): void {
    this.arrivals.originMoved(move);
  }

  override left({ customers, clock, now }: EventStationView, customer: number, fate: Fate): void {
    const group = this.groupOf.get(customer);
    if (fate !== "served") this.intact.set(group, 0);
    this.remaining.set(group, this.remaining.get(group) - 1);
    if (this.remaining.get(group) > 0) return;
    if (this.intact.get(group) && customers.measured[customer]) this.batchDelay?.add(now - this.arrivals.get(group), 1);
    this.finiteSource?.startIdlePeriod(clock);
    this.ids.release(group);
  }
}
