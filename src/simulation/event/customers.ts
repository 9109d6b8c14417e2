import { NOBODY } from "../collections/arrival-order.js";
import { lengthened } from "../collections/lengthened.js";
import { checkNumberPresent } from "../memory-guard.js";
import { ClockColumn } from "./time/column.js";

const FIRST_CAPACITY = 8;

/** The wait of a customer whose service has not started yet. */
export const NOT_STARTED = -1;

/**
 * The data of each customer, from its first attempt until it leaves. The arrays are indexed by a small id, which is
 * used again afterwards.
 */
export class Customers {
  /** The time of admission. */
  readonly since = new ClockColumn();
  /** The time from admission to the first start of service, or `NOT_STARTED`. */
  wait: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** The work that was last drawn, and what was left of it when its service last began or stopped. */
  work: Float64Array = new Float64Array(FIRST_CAPACITY);
  remaining: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** Its place in the order of first attempts, from 0, and in the order of admission to its station. */
  number: Float64Array = new Float64Array(FIRST_CAPACITY);
  order: Float64Array = new Float64Array(FIRST_CAPACITY);
  classIndex: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** Its neighbours in the one list that it is in: a line, a batch, those who may be pre-empted, or the unused ids. */
  next: Int32Array = new Int32Array(FIRST_CAPACITY);
  previous: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** The end of its patience while it waits, and the end of its service afterwards. */
  event: Int32Array = new Int32Array(FIRST_CAPACITY);
  measured: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  /** The number of customers so far. */
  entered = 0;
  /** The number of measured customers who have not left yet. */
  unfinished = 0;
  private unused = NOBODY;
  private used = 0;

  enter(classIndex: number, measured: boolean): number {
    let customer = this.unused;
    if (customer === NOBODY) customer = this.extend();
    else this.unused = this.next[customer];
    this.number[customer] = this.entered++;
    this.classIndex[customer] = classIndex;
    this.measured[customer] = +measured;
    this.unfinished += +measured;
    return customer;
  }

  setWork(customer: number, work: number): void {
    this.work[customer] = work;
    this.remaining[customer] = work;
  }

  /** The customer has left, and its id is free for another. No part may hold it any longer. */
  release(customer: number): void {
    this.unfinished -= this.measured[customer];
    this.next[customer] = this.unused;
    this.unused = customer;
  }

  private extend(): number {
    checkNumberPresent(this.used);
    if (this.used === this.work.length) {
      const capacity = 2 * this.used;
      this.wait = lengthened(this.wait, capacity);
      this.work = lengthened(this.work, capacity);
      this.remaining = lengthened(this.remaining, capacity);
      this.number = lengthened(this.number, capacity);
      this.order = lengthened(this.order, capacity);
      this.classIndex = lengthened(this.classIndex, capacity);
      this.next = lengthened(this.next, capacity);
      this.previous = lengthened(this.previous, capacity);
      this.event = lengthened(this.event, capacity);
      this.measured = lengthened(this.measured, capacity);
    }
    return this.used++;
  }
}
