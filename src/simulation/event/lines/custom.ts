import type { NumberColumn } from "../../collections/column.js";
import type { CustomQueue } from "../../disciplines/custom.js";
import type { Customers } from "../customers.js";
import type { EventClock } from "../time/clock.js";
import type { Line } from "./line.js";

/** A discipline of the user's own, which is given times and work in the scenario's unit. */
export class CustomLine implements Line {
  readonly seesEverybody = true;
  private readonly queue: CustomQueue;
  private readonly customers: Customers;
  private readonly clock: EventClock;
  private readonly ticks: number;
  private readonly workPerTick: number | undefined;
  private readonly tickets: NumberColumn;

  /** Without `workPerTick`, the discipline is not told the work. */
  constructor(queue: CustomQueue, customers: Customers, clock: EventClock, ticks: number, workPerTick?: number) {
    this.tickets = customers.column("ticket");
    this.queue = queue;
    this.customers = customers;
    this.clock = clock;
    this.ticks = ticks;
    this.workPerTick = workPerTick;
  }

  add(customer: number): void {
    const { classIndex, work } = this.customers;
    const told = this.workPerTick && work[customer] * this.workPerTick;
    this.tickets.set(customer, this.queue.add(customer, classIndex[customer], this.now, told));
  }

  take(): number {
    return this.queue.take(this.now) | 0;
  }

  remove(customer: number): void {
    this.queue.remove(this.tickets.get(customer), this.now);
  }

  putBack(customer: number): void {
    this.add(customer);
  }

  contents(): number[] {
    return this.queue.contents();
  }

  private get now(): number {
    return (this.clock.origin + this.clock.now) / this.ticks;
  }
}
