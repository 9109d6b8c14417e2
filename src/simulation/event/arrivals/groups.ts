import { NumberColumn } from "../../collections/column.js";
import { RecycledIds } from "../../collections/customer-ids.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Fate } from "../station-view.js";
import type { OriginMove, TimeHolder } from "../time/clock.js";
import { ClockColumn } from "../time/column.js";

/** Follows each group until its last member has left, to record `batchDelay` and to make a finite source idle again. */
export class GroupTracker implements TimeHolder {
  private readonly batchDelay: Recorder | undefined;
  private readonly ids = new RecycledIds();
  private readonly arrivals = new ClockColumn();
  private readonly groupOf = new NumberColumn();
  private readonly remaining = new NumberColumn();
  /** Whether the group is measured, and has lost nobody. */
  private readonly counts = new NumberColumn();
  private current = 0;

  constructor(batchDelay: Recorder | undefined) {
    this.batchDelay = batchDelay;
  }

  begin(size: number, now: number, isMeasured: boolean): void {
    this.current = this.ids.issue(now);
    this.arrivals.set(this.current, now);
    this.remaining.set(this.current, size);
    this.counts.set(this.current, +isMeasured);
  }

  /** The customer is a member of the group that began last. */
  add(customer: number): void {
    this.groupOf.set(customer, this.current);
  }

  /** Says whether the customer was the last of its group. */
  left(customer: number, fate: Fate, now: number): boolean {
    const group = this.groupOf.get(customer);
    if (fate !== "served") this.counts.set(group, 0);
    this.remaining.set(group, this.remaining.get(group) - 1);
    if (this.remaining.get(group) > 0) return false;
    if (this.counts.get(group)) this.batchDelay?.add(now - this.arrivals.get(group), 1);
    this.ids.release(group);
    return true;
  }

  originMoved(move: OriginMove): void {
    this.arrivals.originMoved(move);
  }
}
