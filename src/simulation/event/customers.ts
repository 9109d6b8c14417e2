import { NOBODY } from "../collections/arrival-order.js";
import { NumberColumn } from "../collections/column.js";
import { lengthened } from "../collections/lengthened.js";
import { checkNumberPresent } from "../memory-guard.js";
import type { OriginMove } from "./time/clock.js";
import { ClockColumn } from "./time/column.js";

const FIRST_CAPACITY = 8;

/** What stands for the wait of a customer who waits, who has been refused, and who has vanished from its batch. */
export const NOT_STARTED = -1;
export const NOT_ADMITTED = -2;
export const VANISHED = -3;
/** What stands for the event of a customer who has been displaced from its server. */
export const DISPLACED = -2;

/**
 * The data of each customer, from its first attempt until it leaves. The arrays are indexed by a small id, which is
 * used again afterwards.
 */
export class Customers {
  /** The time of admission. */
  readonly since = new ClockColumn();
  /** The time from admission to the first start of service, or one of the constants above. */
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
  /** Its retrial, the end of its patience or the end of its service, whichever is due. */
  event: Int32Array = new Int32Array(FIRST_CAPACITY);
  measured: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  /** The number of customers so far. */
  entered = 0;
  /** The number of measured customers who have not left yet. */
  unfinished = 0;
  private unused = NOBODY;
  private used = 0;
  /** The number of ids in use. */
  size = 0;
  private readonly names: string[] = [];
  private readonly columns: (NumberColumn | ClockColumn)[] = [];

  /** A column for a part of a station. A customer is at one station at a time, so all stations share it. */
  column(name: string): NumberColumn {
    return this.named(name, () => new NumberColumn());
  }

  /** Likewise for times on the clock. */
  times(name: string): ClockColumn {
    return this.named(name, () => new ClockColumn());
  }

  /** Where a customer is in its station. It is still known during the `left` hook. */
  placeOf(customer: number): "outside" | "line" | "server" {
    const wait = this.wait[customer];
    if (wait === NOT_ADMITTED) return "outside";
    return wait === NOT_STARTED || this.event[customer] === DISPLACED ? "line" : "server";
  }

  /** `measured` is 0 or 1. An attempt, a call or a branch has an id of its own, and its customer's `number`. */
  enter(classIndex: number, measured: number, number: number): number {
    let customer = this.unused;
    if (customer === NOBODY) customer = this.extend();
    else this.unused = this.next[customer];
    this.size++;
    this.number[customer] = number;
    this.classIndex[customer] = classIndex;
    this.measured[customer] = measured;
    this.unfinished += measured;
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
    this.size--;
  }

  inUse(): number[] {
    const isUnused = new Uint8Array(this.used);
    for (let customer = this.unused; customer !== NOBODY; customer = this.next[customer]) isUnused[customer] = 1;
    return [...isUnused.keys()].filter((customer) => !isUnused[customer]);
  }

  originMoved(move: OriginMove): void {
    this.since.originMoved(move);
    for (const column of this.columns) if (column instanceof ClockColumn) column.originMoved(move);
  }

  private named<Column extends NumberColumn | ClockColumn>(name: string, make: () => Column): Column {
    if (!this.names.includes(name)) this.columns[this.names.push(name) - 1] = make();
    return this.columns[this.names.indexOf(name)] as Column;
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
