import type { Variates } from "../../random/variates.js";
import type { Customers } from "../customers.js";
import type { Line } from "./line.js";

/** Service in random order. A customer's place in the line is kept in its `previous` link. */
export class RandomLine implements Line {
  readonly seesEverybody = true;
  private readonly waiting: number[] = [];
  private readonly customers: Customers;
  private readonly uniforms: Variates;

  constructor(customers: Customers, uniforms: Variates) {
    this.customers = customers;
    this.uniforms = uniforms;
  }

  add(customer: number): void {
    this.customers.previous[customer] = this.waiting.push(customer) - 1;
  }

  take(): number {
    const chosen = this.waiting[Math.floor(this.uniforms.next() * this.waiting.length)];
    this.remove(chosen);
    return chosen;
  }

  /** The last customer moves into the gap, since the order of the line does not matter here. */
  remove(customer: number): void {
    const { previous } = this.customers;
    const last = this.waiting.pop() as number;
    if (last === customer) return;
    this.waiting[previous[customer]] = last;
    previous[last] = previous[customer];
  }

  putBack(customer: number): void {
    this.add(customer);
  }

  contents(): number[] {
    return [...this.waiting];
  }
}
