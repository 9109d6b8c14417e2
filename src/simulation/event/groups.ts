import { Column } from "../collections/column.js";
import { NumberedTickets } from "../collections/customer-ids.js";
import type { Recorder } from "../recorders/recorder.js";
import type { Population } from "./arrivals/finite.js";
import type { Station } from "./station.js";
import { type Fate, Watcher } from "./watcher.js";

/** Follows each group until its last member has left: for `batchDelay`, and to let a finite source rest. */
export class Groups extends Watcher {
  private readonly batchDelay: Recorder | undefined;
  private readonly population: Population | undefined;
  private readonly tickets = new NumberedTickets();
  private readonly groupOf = new Column();
  private readonly remaining = new Column();
  private readonly intact = new Column();
  private current = 0;
  private toCome = 0;

  constructor(batchDelay: Recorder | undefined, population: Population | undefined) {
    super();
    this.batchDelay = batchDelay;
    this.population = population;
  }

  override arrived({ groupSize, now }: Station, customer: number): void {
    if (this.toCome === 0) {
      this.toCome = groupSize;
      this.current = this.tickets.issue(now);
      this.remaining.set(this.current, groupSize);
      this.intact.set(this.current, 1);
    }
    this.toCome--;
    this.groupOf.set(customer, this.current);
  }

  override left({ customers, now }: Station, customer: number, fate: Fate): void {
    const group = this.groupOf.get(customer);
    if (fate !== "served") this.intact.set(group, 0);
    this.remaining.set(group, this.remaining.get(group) - 1);
    if (this.remaining.get(group) > 0) return;
    if (this.intact.get(group) && customers.measured[customer])
      this.batchDelay?.add(now - this.tickets.arrivalOf(group), 1);
    this.population?.rest(now);
    this.tickets.withdraw(group);
  }
}
