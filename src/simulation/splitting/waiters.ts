import type { EventModel, SlottedModel } from "../../scenario/model/model.js";
import { Ring } from "../collections/ring.js";
import { GAUGE } from "./path.js";
import type { Target } from "./target.js";

const AHEAD = -1;
const BEHIND = -2;
const GONE = -1;

/** The customers whose time may yet exceed the limit. Only gauges are read from it, so it may be rough. */
export class Waiters {
  /** Of lower priority, and so of no concern. */
  behind = 0;
  /** Of higher priority. */
  private ahead = 0;
  private left = 0;
  /** The class that is followed, or -1 for all. */
  private readonly rank: number;
  private readonly inOrder: boolean;
  /** The time that each customer in front adds to a long wait. */
  private readonly pace: number;
  /** Times of arrival by serial number, from `first` on. */
  private readonly arrivals = new Ring();
  private first = 0;
  /** Those whose outlook nobody after them has beaten: a sliding maximum. */
  private readonly leaders = new Ring();

  constructor({ queue, classes }: SlottedModel | EventModel, { rank }: Target, pace: number) {
    const ranked = queue.discipline === "priority" || queue.discipline === "reservation";
    this.rank = ranked ? (rank ?? (classes?.names.length ?? 1) - 1) : -1;
    this.inOrder = ranked || queue.discipline === "fifo";
    // Out of order, a long wait comes with a queue that lingers rather than grows, and that takes half the tilt.
    this.pace = this.inOrder ? pace : pace / 2;
  }

  /** Gives the token with which the customer leaves. */
  enter(rank: number, now: number): number {
    if (this.rank >= 0 && rank !== this.rank) {
      if (rank < this.rank) this.ahead++;
      else this.behind++;
      return rank < this.rank ? AHEAD : BEHIND;
    }
    const { arrivals, leaders } = this;
    const serial = this.first + arrivals.size;
    arrivals.push(now);
    if (!this.inOrder) return serial;
    const lead = this.leadOf(serial);
    while (leaders.size > 0 && this.leadOf(leaders.at(leaders.size - 1)) <= lead) leaders.pop();
    leaders.push(serial);
    return serial;
  }

  leave(token: number): void {
    if (token === AHEAD) this.ahead--;
    if (token === BEHIND) this.behind--;
    if (token < 0) return;
    const { arrivals, leaders } = this;
    this.left++;
    arrivals.set(token - this.first, GONE);
    for (; arrivals.size > 0 && arrivals.at(0) === GONE; this.first++) arrivals.shift();
    while (leaders.size > 0 && this.leadOf(leaders.at(0)) === -Infinity) leaders.shift();
  }

  /** `remaining` is the time until a server is free, as far as it is known. */
  read(gauges: Float64Array, now: number, remaining: number): void {
    const { arrivals, leaders, pace } = this;
    const age = arrivals.size > 0 ? now - arrivals.at(0) : 0;
    const own =
      leaders.size > 0
        ? now + this.leadOf(leaders.at(0)) - pace * this.left
        : age + pace * (this.first + arrivals.size - this.left);
    gauges[GAUGE.age] = age;
    gauges[GAUGE.outlook] = arrivals.size > 0 ? own + pace * this.ahead + remaining : 0;
  }

  private leadOf(serial: number): number {
    const arrival = serial < this.first ? GONE : this.arrivals.at(serial - this.first);
    return arrival === GONE ? -Infinity : this.pace * (serial + 1) - arrival;
  }
}
