import { NOBODY, Seniority } from "../../collections/arrival-order.js";
import { Column } from "../../collections/column.js";
import { Watcher } from "../watcher.js";

/** Knows when the customer who has waited longest reaches the timeout, under any discipline. */
export class Timeout extends Watcher {
  private readonly slots: number;
  private readonly waiting = new Seniority();
  private readonly deadlines = new Column();

  constructor(slots: number) {
    super();
    this.slots = slots;
  }

  get due(): number {
    const { oldest } = this.waiting;
    return oldest === NOBODY ? Infinity : this.deadlines.get(oldest);
  }

  override admitted(customer: number, _rank: number, now: number): void {
    this.waiting.add(customer);
    this.deadlines.set(customer, now + this.slots);
  }

  override started(customer: number): void {
    this.waiting.remove(customer);
  }
}
