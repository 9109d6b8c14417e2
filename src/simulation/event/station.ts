import type { CyclePhase } from "../../scenario/measures/measure.js";
import { NOBODY } from "../collections/arrival-order.js";
import type { WaitingLine } from "../disciplines/waiting-line.js";
import type { MeasurementWindow } from "../window.js";
import type { AdmissionFilter, RetrialOrbit } from "./admission.js";
import type { Collisions } from "./collisions.js";
import type { Customers } from "./customers.js";
import type { TimeDraws } from "./draws.js";
import type { EventList } from "./event-list.js";
import type { EventDefaultMeter } from "./meters/default.js";
import type { EventObserver, Fate } from "./observer.js";
import type { ServicePool } from "./pools.js";
import { RenegingQueue } from "./reneging.js";
import type { EventStartRule } from "./rules/rule.js";
import type { EventStationControl } from "./station-view.js";
import type { EventClock } from "./time/clock.js";

export interface EventStationParts {
  readonly clock: EventClock;
  readonly customers: Customers;
  readonly eventList: EventList<EventStationControl>;
  readonly window: MeasurementWindow;
  readonly filters: readonly AdmissionFilter[];
  readonly orbit: RetrialOrbit | undefined;
  readonly queue: WaitingLine;
  readonly rules: readonly EventStartRule[];
  readonly pool: ServicePool;
  readonly collisions: Collisions | undefined;
  readonly work: TimeDraws;
  readonly defaultMeter: EventDefaultMeter;
  readonly observers: readonly EventObserver[];
  readonly capacity: number;
  /** Services that can run at once. */
  readonly servers: number;
  /** 0 where customers are served singly. */
  readonly batchMax: number;
  readonly ticks: number;
}

/**
 * The queue and the servers of the event kernel. It takes a customer from its attempt to its departure, and leaves what
 * differs between models to its parts.
 */
export class EventStation implements EventStationControl {
  waiting = 0;
  serving = 0;
  groupSize = 1;
  readonly clock: EventClock;
  readonly customers: Customers;
  readonly eventList: EventList<EventStationControl>;
  readonly window: MeasurementWindow;
  readonly queue: WaitingLine;
  readonly pool: ServicePool;
  readonly orbit: RetrialOrbit | undefined;
  readonly capacity: number;
  readonly servers: number;
  readonly ticks: number;
  private readonly parts: EventStationParts;
  private readonly patience: RenegingQueue | undefined;

  constructor(parts: EventStationParts) {
    this.parts = parts;
    this.clock = parts.clock;
    this.customers = parts.customers;
    this.eventList = parts.eventList;
    this.window = parts.window;
    this.queue = parts.queue;
    this.pool = parts.pool;
    this.orbit = parts.orbit;
    this.capacity = parts.capacity;
    this.servers = parts.servers;
    this.ticks = parts.ticks;
    this.patience = parts.queue instanceof RenegingQueue ? parts.queue : undefined;
  }

  get now(): number {
    return this.clock.now;
  }

  get present(): number {
    return this.waiting + this.serving;
  }

  get phase(): CyclePhase {
    if (this.serving > 0) return "busy";
    return this.waiting > 0 ? "accumulating" : "empty";
  }

  get unitNow(): number {
    const { clock } = this;
    return (clock.origin + clock.now) / this.ticks;
  }

  /** At a constant speed the delay is a sum, which keeps every digit of the service time. */
  delayOf(customer: number): number {
    const { customers } = this;
    if (this.pool.hasConstantSpeed) return customers.wait[customer] + customers.work[customer];
    return this.clock.now - customers.since.get(customer);
  }

  attempt(customer: number): void {
    const { filters } = this.parts;
    for (let i = 0; i < filters.length; i++) {
      if (filters[i].refuses(this)) {
        this.refuse(customer);
        return;
      }
    }
    this.admit(customer);
  }

  admit(customer: number): void {
    const { observers, work, batchMax } = this.parts;
    const { customers } = this;
    customers.since.set(customer, this.clock.now);
    customers.work[customer] = batchMax === 0 ? work.next(customers.number[customer]) : 0;
    this.queue.add(customer, customers.classIndex[customer], this.unitNow);
    this.waiting++;
    for (let i = 0; i < observers.length; i++) observers[i].admitted(this, customer);
  }

  /** Called between the members of a group: starts services, unless a rule has to see the whole group first. */
  startEarly(): void {
    if (!this.parts.rules.some((rule) => rule.awaitsGroup)) this.startWhatCan();
  }

  /** Called after every event: starts the services that can start, and brings the other parts up to date. */
  completeEvent(): void {
    const { observers } = this.parts;
    this.startWhatCan();
    this.pool.updateRate(this.present, this.clock);
    this.patience?.scheduleReneging(this);
    for (let i = 0; i < observers.length; i++) observers[i].afterEvent(this);
  }

  endService(): void {
    const { observers, collisions } = this.parts;
    const { customers } = this;
    const first = this.pool.finish(this.clock.now);
    const fate = collisions?.failed(first) ? "collided" : "served";
    for (let customer = first; customer !== NOBODY; ) {
      const next = customers.next[customer];
      this.serving--;
      this.leave(customer, fate);
      customers.release(customer);
      customer = next;
    }
    for (let i = 0; i < observers.length; i++) observers[i].serviceEnded(this, first);
  }

  abandon(customer: number): void {
    this.waiting--;
    this.leave(customer, "abandoned");
  }

  startable(waiting: number): number {
    const most = Math.max(1, this.parts.batchMax);
    let left = waiting;
    for (let free = this.servers - this.pool.busy; free > 0 && left > 0; free--) {
      if (!this.parts.rules.every((rule) => rule.allowsAtOnce(this, left))) break;
      left -= Math.min(left, most);
    }
    return waiting - left;
  }

  private startWhatCan(): void {
    const { rules } = this.parts;
    while (this.waiting > 0 && this.pool.busy < this.servers) {
      for (let i = 0; i < rules.length; i++) if (!rules[i].allows(this)) return;
      this.startService();
    }
  }

  private startService(): void {
    const { observers, collisions, batchMax } = this.parts;
    const { customers } = this;
    const first = this.take();
    customers.next[first] = NOBODY;
    const size = batchMax === 0 ? 1 : this.fillBatch(first);
    const work = customers.work[first];
    collisions?.begin(first, this.pool, this.clock.now);
    this.pool.start(first, work, this.clock);
    for (let i = 0; i < observers.length; i++) observers[i].serviceBegan(this, first, size, work);
  }

  /** Takes those who are served with `first`, gives them all the work of the batch, and returns its size. */
  private fillBatch(first: number): number {
    const { customers, parts } = this;
    const size = Math.min(parts.batchMax, this.waiting + 1);
    let last = first;
    for (let taken = 1; taken < size; taken++) {
      const customer = this.take();
      customers.next[last] = customer;
      last = customer;
    }
    customers.next[last] = NOBODY;
    const work = parts.work.next(size);
    for (let member = first; member !== NOBODY; member = customers.next[member]) customers.work[member] = work;
    return size;
  }

  private take(): number {
    const { observers } = this.parts;
    const customer = this.queue.take(this.unitNow) | 0;
    this.waiting--;
    this.serving++;
    this.customers.wait[customer] = this.clock.now - this.customers.since.get(customer);
    for (let i = 0; i < observers.length; i++) observers[i].started(this, customer);
    return customer;
  }

  private refuse(customer: number): void {
    const { observers } = this.parts;
    for (let i = 0; i < observers.length; i++) observers[i].refused(this, customer);
    if (this.orbit?.scheduleRetrial(this, customer)) return;
    this.leave(customer, "refused");
    this.customers.release(customer);
  }

  private leave(customer: number, fate: Fate): void {
    const { observers, defaultMeter } = this.parts;
    defaultMeter.left(this, customer, fate);
    for (let i = 0; i < observers.length; i++) observers[i].left(this, customer, fate);
    this.customers.finish(customer);
  }
}
