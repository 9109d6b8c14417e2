import { NOBODY } from "../collections/arrival-order.js";
import { lengthened } from "../collections/lengthened.js";
import { checkNumberPresent } from "../memory-guard.js";
import { ClockColumn } from "./time/column.js";

const FIRST_CAPACITY = 8;

/**
 * The data of each customer, from its first attempt until it leaves. The arrays are indexed by a small id, which is
 * used again afterwards.
 */
export class Customers {
  /** The time of admission. */
  readonly since = new ClockColumn();
  /** Known from the start of its service. */
  wait: Float64Array = new Float64Array(FIRST_CAPACITY);
  work: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** Its place in the order of first attempts, from 0. */
  number: Float64Array = new Float64Array(FIRST_CAPACITY);
  classIndex: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** The next member of its batch in service or, once the id is released, the next unused id. */
  next: Int32Array = new Int32Array(FIRST_CAPACITY);
  measured: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  /** The number of measured customers who have not left yet. */
  unfinished = 0;
  private unused = NOBODY;
  private used = 0;

  enter(number: number, classIndex: number, measured: boolean): number {
    let customer = this.unused;
    if (customer === NOBODY) customer = this.extend();
    else this.unused = this.next[customer];
    this.number[customer] = number;
    this.classIndex[customer] = classIndex;
    this.measured[customer] = +measured;
    this.unfinished += +measured;
    return customer;
  }

  /** The customer has left. */
  finish(customer: number): void {
    this.unfinished -= this.measured[customer];
  }

  /** Frees the id for another customer. No part may hold it any longer. */
  release(customer: number): void {
    this.next[customer] = this.unused;
    this.unused = customer;
  }

  private extend(): number {
    checkNumberPresent(this.used);
    if (this.used === this.work.length) {
      const capacity = 2 * this.used;
      this.wait = lengthened(this.wait, capacity);
      this.work = lengthened(this.work, capacity);
      this.number = lengthened(this.number, capacity);
      this.classIndex = lengthened(this.classIndex, capacity);
      this.next = lengthened(this.next, capacity);
      this.measured = lengthened(this.measured, capacity);
    }
    return this.used++;
  }
}
