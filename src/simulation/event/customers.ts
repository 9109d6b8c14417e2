import { NOBODY } from "../collections/arrival-order.js";
import { lengthened } from "../collections/lengthened.js";
import { limitPresent } from "../kernel.js";

const FIRST_ROOM = 8;

/** What is known of each customer from its first attempt to its end, under a small number that is then used again. */
export class Customers {
  /** When it was admitted; until then, when it first came. */
  since: Float64Array = new Float64Array(FIRST_ROOM);
  started: Float64Array = new Float64Array(FIRST_ROOM);
  work: Float64Array = new Float64Array(FIRST_ROOM);
  /** Its place in the order of first attempts, from 0. */
  number: Float64Array = new Float64Array(FIRST_ROOM);
  rank: Int32Array = new Int32Array(FIRST_ROOM);
  /** The next member of its batch in service or, once it is gone, the next unused number. */
  next: Int32Array = new Int32Array(FIRST_ROOM);
  measured: Uint8Array = new Uint8Array(FIRST_ROOM);
  /** Measured customers whose fate is open. */
  unfinished = 0;
  private unused = NOBODY;
  private used = 0;

  enter(number: number, rank: number, now: number, measured: boolean): number {
    let customer = this.unused;
    if (customer === NOBODY) customer = this.extend();
    else this.unused = this.next[customer];
    this.number[customer] = number;
    this.rank[customer] = rank;
    this.since[customer] = now;
    this.measured[customer] = +measured;
    this.unfinished += +measured;
    return customer;
  }

  /** Its fate is known. */
  finish(customer: number): void {
    this.unfinished -= this.measured[customer];
  }

  /** No part holds its number any more. */
  release(customer: number): void {
    this.next[customer] = this.unused;
    this.unused = customer;
  }

  private extend(): number {
    limitPresent(this.used);
    if (this.used === this.since.length) {
      const room = 2 * this.used;
      this.since = lengthened(this.since, room);
      this.started = lengthened(this.started, room);
      this.work = lengthened(this.work, room);
      this.number = lengthened(this.number, room);
      this.rank = lengthened(this.rank, room);
      this.next = lengthened(this.next, room);
      this.measured = lengthened(this.measured, room);
    }
    return this.used++;
  }
}
