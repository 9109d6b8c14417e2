import type { CyclePhase } from "../../scenario/measures/measure.js";
import type { CustomerIds } from "../collections/customer-ids.js";
import { Ring } from "../collections/ring.js";
import type { WaitingLine } from "../disciplines/waiting-line.js";
import { checkNumberPresent } from "../memory-guard.js";
import type { ServerMode } from "../server-mode.js";
import type { ClassSequence } from "./arrivals/source.js";
import type { SlottedObserver } from "./observer.js";
import type { SlottedServers } from "./servers.js";
import type { ServiceProgress } from "./service-progress.js";
import type { ServiceTimes } from "./service-times.js";
import type { SlottedStationControl } from "./station-view.js";

export interface SlottedStationParts {
  /** Waiting places; Infinity for no limit. */
  readonly capacity: number;
  readonly ids: CustomerIds;
  readonly queue: WaitingLine;
  readonly servers: SlottedServers;
  readonly times: ServiceTimes;
  readonly progress: ServiceProgress;
  readonly observer: SlottedObserver;
}

/**
 * The queue and the servers of the slot kernel. The kernel says when customers arrive and leave, and a start rule says
 * when they are served.
 */
export class SlottedStation implements SlottedStationControl {
  waiting = 0;
  serving = 0;
  mode: ServerMode = "on";
  readonly queue: WaitingLine;
  readonly servers: SlottedServers;
  readonly progress: ServiceProgress;
  private readonly capacity: number;
  private readonly ids: CustomerIds;
  private readonly times: ServiceTimes;
  private readonly observer: SlottedObserver;
  private readonly batch = new Ring();

  constructor(parts: SlottedStationParts) {
    this.queue = parts.queue;
    this.servers = parts.servers;
    this.progress = parts.progress;
    this.capacity = parts.capacity;
    this.ids = parts.ids;
    this.times = parts.times;
    this.observer = parts.observer;
  }

  get present(): number {
    return this.waiting + this.serving;
  }

  get freeServers(): number {
    return this.servers.count - this.servers.busy;
  }

  get phase(): CyclePhase {
    if (this.serving > 0) return "busy";
    return this.waiting > 0 ? "accumulating" : "empty";
  }

  /** The arrivals of the slot that ends `now`. Only the places that were free when it began are open to them. */
  receive(now: number, count: number, classSequence: ClassSequence): void {
    for (let i = 0; i < count; i++) {
      const classIndex = classSequence.next() | 0;
      if (this.waiting < this.capacity) {
        checkNumberPresent(++this.waiting + this.serving);
        const customer = this.ids.issue(now);
        this.queue.add(customer, classIndex, now);
        this.observer.admitted(customer, classIndex, now);
      } else {
        this.observer.refused(classIndex, now);
      }
    }
  }

  /** Ends the service that is due first. */
  release(): void {
    const customers = this.servers.release();
    this.serving -= customers;
    this.observer.ended(this, customers);
  }

  startOne(now: number): void {
    const customer = this.queue.take(now);
    const end = this.occupy(now, this.times.ofCustomer(customer, this.present), 1);
    this.reportStart(customer, now, end);
  }

  startBatch(now: number, size: number): void {
    const { batch } = this;
    while (batch.size < size) batch.push(this.queue.take(now));
    const end = this.occupy(now, this.times.ofBatch(batch, this.present), size);
    while (batch.size > 0) this.reportStart(batch.shift(), now, end);
    this.observer.batchStarted(size, now, end);
  }

  private occupy(now: number, work: number, customers: number): number {
    const end = this.progress.endOf(now, work);
    this.servers.occupy(end, customers);
    this.waiting -= customers;
    this.serving += customers;
    return end;
  }

  private reportStart(customer: number, now: number, end: number): void {
    this.observer.started(customer, this.ids.arrivalOf(customer), now, end);
    this.ids.release(customer);
  }
}
