import { ArrivalOrderList, NOBODY } from "../../collections/arrival-order.js";
import { NumberColumn } from "../../collections/column.js";
import { SlottedObserver } from "../observer.js";

/** Knows when the customer who has waited longest reaches the timeout, under any discipline. */
export class BatchTimeout extends SlottedObserver {
  private readonly slots: number;
  private readonly waiting = new ArrivalOrderList();
  private readonly deadlines = new NumberColumn();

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
