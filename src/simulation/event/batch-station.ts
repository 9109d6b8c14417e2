import { NOBODY } from "../collections/arrival-order.js";
import { VANISHED } from "./customers.js";
import { EventStation } from "./station.js";
import type { Fate } from "./station-view.js";

/** A station that serves in batches. The members of a batch are linked by `next`, and each has the first as `previous`. */
export class BatchStation extends EventStation {
  /** A batch goes on without the customer, unless nobody else is left in it. Its id is free only when the batch ends. */
  override withdraw(customer: number, fate?: "cancelled" | "refused"): void {
    const { wait, previous, next } = this.customers;
    if (this.customers.placeOf(customer) !== "server") {
      super.withdraw(customer, fate);
      return;
    }
    const first = previous[customer];
    for (const observer of this.observers) observer.withdrawn(this, customer);
    this.leaveBatch(customer, "cancelled");
    wait[customer] = VANISHED;
    for (let member = first; member !== NOBODY; member = next[member]) if (wait[member] !== VANISHED) return;
    this.servers.interrupt(first);
    this.freeServer();
    this.hooks.serviceEnded?.serviceEnded(this, first);
    this.sendOn(first, "cancelled");
  }

  override isStranded(customer: number): boolean {
    return this.customers.placeOf(customer) !== "server";
  }

  /** The work is that of a whole batch, and is drawn as it starts. */
  protected override drawWork(): void {}

  protected override startNext(): void {
    const { customers } = this;
    const size = Math.min(this.batchMax, this.waiting);
    const first = this.take();
    let last = first;
    for (let taken = 1; taken < size; taken++) {
      const customer = this.take();
      customers.next[last] = customer;
      last = customer;
    }
    customers.next[last] = NOBODY;
    const work = this.work[0].next(size);
    for (let member = first; member !== NOBODY; member = customers.next[member]) {
      customers.setWork(member, work);
      customers.previous[member] = first;
    }
    this.occupyServer(first, size);
  }

  protected override depart(first: number, fate: Fate): void {
    const { customers } = this;
    this.beginEvent();
    this.freeServer();
    for (let member = first; member !== NOBODY; member = customers.next[member])
      if (customers.wait[member] !== VANISHED) this.leaveBatch(member, fate);
    this.hooks.serviceEnded?.serviceEnded(this, first);
    this.completeEvent();
    this.sendOn(first, fate);
  }

  private leaveBatch(member: number, fate: Fate): void {
    this.serving--;
    this.defaultMeter.present--;
    this.leave(member, fate);
  }

  private sendOn(first: number, fate: Fate): void {
    const { customers } = this;
    for (let member = first; member !== NOBODY; ) {
      const next = customers.next[member];
      this.router.next(member, customers.wait[member] === VANISHED ? "cancelled" : fate);
      member = next;
    }
  }
}
