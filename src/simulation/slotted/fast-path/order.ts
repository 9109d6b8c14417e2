import { RecycledIds } from "../../collections/customer-ids.js";
import { Ring } from "../../collections/ring.js";
import type { WaitingLine } from "../../disciplines/waiting-line.js";
import type { CustomerEpochs } from "../../fast-path/epochs.js";
import type { ArrivalListener } from "../../fast-path/slot-arrivals.js";
import type { ClassSequence } from "../arrivals/source.js";
import type { SlottedObserver } from "../observer.js";

/** Decides which customer gets each service. */
export interface ServiceOrder extends ArrivalListener {
  /** Whether `admit` must be called. */
  readonly needsArrivals: boolean;
  /** The arrival times of the customers who get the services from entry `first` on. */
  assign(epochs: CustomerEpochs, first: number): Float64Array;
}

/** A buffer for the result of `assign`, which its next call overwrites. */
export class ArrivalBuffer {
  private arrivals = new Float64Array(0);

  of(count: number): Float64Array {
    if (count > this.arrivals.length) this.arrivals = new Float64Array(2 * count);
    return this.arrivals.subarray(0, count);
  }
}

export class FifoOrder implements ServiceOrder {
  readonly needsArrivals = false;

  admit(): void {}

  assign({ arrivals, scheduled }: CustomerEpochs, first: number): Float64Array {
    return arrivals.subarray(first, scheduled);
  }
}

/** Service order where an observer follows the customers one by one. */
export class ObservedOrder implements ServiceOrder {
  readonly needsArrivals = true;
  private readonly queue: WaitingLine | undefined;
  private readonly classSequence: ClassSequence;
  private readonly observer: SlottedObserver;
  private readonly served = new ArrivalBuffer();
  private readonly ids = new RecycledIds();
  /** Those who have been admitted but have not yet joined the queue, and their classes. */
  private readonly pending = new Ring();
  private readonly pendingClasses = new Ring();

  /** Without a `queue`, customers are served in order of arrival. */
  constructor(queue: WaitingLine | undefined, classSequence: ClassSequence, observer: SlottedObserver) {
    this.queue = queue;
    this.classSequence = classSequence;
    this.observer = observer;
  }

  admit(slot: number, count: number): void {
    for (let i = 0; i < count; i++) {
      const classIndex = this.classSequence.next() | 0;
      const customer = this.ids.issue(slot);
      this.pending.push(customer);
      if (this.queue !== undefined) this.pendingClasses.push(classIndex);
      this.observer.admitted(customer, classIndex, slot);
    }
  }

  assign(epochs: CustomerEpochs, first: number): Float64Array {
    const { queue, pending, ids, observer } = this;
    const { starts, departures, scheduled } = epochs;
    const arrivals = this.served.of(scheduled - first);
    for (let entry = first; entry < scheduled; entry++) {
      const now = starts[entry];
      const customer = (queue === undefined ? pending.shift() : this.fromQueue(queue, epochs, now)) | 0;
      const arrival = ids.arrivalOf(customer);
      arrivals[entry - first] = arrival;
      observer.started(customer, arrival, now, departures[entry]);
      ids.release(customer);
    }
    return arrivals;
  }

  private fromQueue(queue: WaitingLine, { arrivals, arrived }: CustomerEpochs, now: number): number {
    const { pending, pendingClasses } = this;
    for (let entry = arrived - pending.size; arrivals[entry] <= now; entry++) {
      queue.add(pending.shift(), pendingClasses.shift() | 0, arrivals[entry]);
    }
    return queue.take(now);
  }
}
