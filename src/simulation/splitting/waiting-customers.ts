import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import type { EventModel, SlottedModel } from "../../scenario/model/model.js";
import { Ring } from "../collections/ring.js";
import type { SplittingTarget } from "./target.js";
import { IMPORTANCE } from "./trajectory.js";

const AHEAD = -1;
const BEHIND = -2;
const GONE = -1;

/**
 * The customers whose wait or delay may yet exceed the limit. This only feeds the importance functions `age` and
 * `projectedTime`, so it may be rough.
 */
export class WaitingCustomers {
  /** The number waiting with a lower priority than the class that is followed. They do not delay it. */
  behind = 0;
  /** The number waiting with a higher priority. */
  private ahead = 0;
  private left = 0;
  /** The class that is followed, or -1 for all. */
  private readonly classIndex: number;
  private readonly inOrder: boolean;
  /** The time that each customer in front adds to a long wait. */
  private readonly timePerCustomer: number;
  /** Times of arrival by serial number, from `first` on. */
  private readonly arrivals = new Ring();
  private first = 0;
  /** The serial numbers of the customers whose projected time no later customer exceeds: a sliding-window maximum. */
  private readonly maxima = new Ring();

  constructor({ queue, classes }: SlottedModel | EventModel, { classIndex }: SplittingTarget, timePerCustomer: number) {
    const { usesClasses, fifoWithinClass, preempts } = DISCIPLINES[queue.discipline];
    this.classIndex = usesClasses ? (classIndex ?? (classes?.names.length ?? 1) - 1) : -1;
    this.inOrder = fifoWithinClass && !preempts;
    // Without FIFO order, a long wait comes from a queue that lingers rather than grows, so a customer counts half.
    this.timePerCustomer = this.inOrder ? timePerCustomer : timePerCustomer / 2;
  }

  /** Returns the token to pass to `leave`. */
  enter(classIndex: number, now: number): number {
    if (this.classIndex >= 0 && classIndex !== this.classIndex) {
      if (classIndex < this.classIndex) this.ahead++;
      else this.behind++;
      return classIndex < this.classIndex ? AHEAD : BEHIND;
    }
    const { arrivals, maxima } = this;
    const serial = this.first + arrivals.size;
    arrivals.push(now);
    if (!this.inOrder) return serial;
    const offset = this.offsetOf(serial);
    while (maxima.size > 0 && this.offsetOf(maxima.at(maxima.size - 1)) <= offset) maxima.pop();
    maxima.push(serial);
    return serial;
  }

  leave(token: number): void {
    if (token === AHEAD) this.ahead--;
    if (token === BEHIND) this.behind--;
    if (token < 0) return;
    const { arrivals, maxima } = this;
    this.left++;
    arrivals.set(token - this.first, GONE);
    for (; arrivals.size > 0 && arrivals.at(0) === GONE; this.first++) arrivals.shift();
    while (maxima.size > 0 && this.offsetOf(maxima.at(0)) === -Infinity) maxima.shift();
  }

  /** `remaining` is the time until a server is free, as far as it is known. */
  read(importance: Float64Array, now: number, remaining: number): void {
    const { arrivals, maxima, timePerCustomer } = this;
    const age = arrivals.size > 0 ? now - arrivals.at(0) : 0;
    const own =
      maxima.size > 0
        ? now + this.offsetOf(maxima.at(0)) - timePerCustomer * this.left
        : age + timePerCustomer * (this.first + arrivals.size - this.left);
    importance[IMPORTANCE.age] = age;
    importance[IMPORTANCE.projectedTime] = arrivals.size > 0 ? own + timePerCustomer * this.ahead + remaining : 0;
  }

  private offsetOf(serial: number): number {
    const arrival = serial < this.first ? GONE : this.arrivals.at(serial - this.first);
    return arrival === GONE ? -Infinity : this.timePerCustomer * (serial + 1) - arrival;
  }
}
