import type { CyclePhase } from "../../scenario/measures/measure.js";
import { NOBODY } from "../collections/arrival-order.js";
import type { WaitingLine } from "../lines/line.js";
import type { Window } from "../window.js";
import type { Filter, Retries } from "./admission.js";
import type { Calendar } from "./calendar.js";
import type { Collisions } from "./collisions.js";
import type { Customers } from "./customers.js";
import type { Draws } from "./draws.js";
import type { UsualMeter } from "./meters/usual.js";
import { ImpatientLine } from "./patience.js";
import type { ServicePool } from "./pools.js";
import type { StartRule } from "./rules/rule.js";
import type { Fate, Watcher } from "./watcher.js";

export interface StationParts {
  readonly customers: Customers;
  readonly calendar: Calendar;
  readonly window: Window;
  readonly filters: readonly Filter[];
  readonly retries: Retries | undefined;
  readonly line: WaitingLine;
  readonly rules: readonly StartRule[];
  readonly pool: ServicePool;
  readonly collisions: Collisions | undefined;
  readonly work: Draws;
  readonly usual: UsualMeter;
  readonly watchers: readonly Watcher[];
  readonly capacity: number;
  /** Services that can run at once. */
  readonly servers: number;
  /** 0 where customers are served singly. */
  readonly batchMax: number;
  readonly ticks: number;
}

/** A customer's way from its attempt to its departure. What differs between models is in the parts. */
export class Station {
  now = 0;
  waiting = 0;
  serving = 0;
  /** Of the latest arrival. */
  groupSize = 1;
  readonly customers: Customers;
  readonly calendar: Calendar;
  readonly window: Window;
  readonly line: WaitingLine;
  readonly pool: ServicePool;
  readonly retries: Retries | undefined;
  readonly capacity: number;
  readonly servers: number;
  readonly ticks: number;
  private readonly parts: StationParts;
  private readonly patience: ImpatientLine | undefined;

  constructor(parts: StationParts) {
    this.parts = parts;
    this.customers = parts.customers;
    this.calendar = parts.calendar;
    this.window = parts.window;
    this.line = parts.line;
    this.pool = parts.pool;
    this.retries = parts.retries;
    this.capacity = parts.capacity;
    this.servers = parts.servers;
    this.ticks = parts.ticks;
    this.patience = parts.line instanceof ImpatientLine ? parts.line : undefined;
  }

  get present(): number {
    return this.waiting + this.serving;
  }

  get phase(): CyclePhase {
    if (this.serving > 0) return "busy";
    return this.waiting > 0 ? "accumulating" : "empty";
  }

  /** In the scenario's unit. */
  get unitNow(): number {
    return this.now / this.ticks;
  }

  attempt(customer: number): void {
    const { filters, watchers, work, batchMax } = this.parts;
    for (let i = 0; i < filters.length; i++) {
      if (filters[i].refuses(this)) {
        this.refuse(customer);
        return;
      }
    }
    const { customers } = this;
    customers.since[customer] = this.now;
    customers.work[customer] = batchMax === 0 ? work.next(customers.number[customer]) : 0;
    this.line.add(customer, customers.rank[customer], this.unitNow);
    this.waiting++;
    for (let i = 0; i < watchers.length; i++) watchers[i].admitted(this, customer);
  }

  /** Between the members of a group. */
  startEarly(): void {
    if (!this.parts.rules.some((rule) => rule.awaitsGroup)) this.startWhatCan();
  }

  /** After every event. */
  settle(): void {
    const { watchers } = this.parts;
    this.startWhatCan();
    this.pool.adapt(this.present, this.now);
    this.patience?.book(this);
    for (let i = 0; i < watchers.length; i++) watchers[i].settled(this);
  }

  endService(): void {
    const { watchers, collisions } = this.parts;
    const { customers } = this;
    const first = this.pool.finish(this.now);
    const fate = collisions?.failed(first) ? "collided" : "served";
    for (let customer = first; customer !== NOBODY; ) {
      const next = customers.next[customer];
      this.serving--;
      this.leave(customer, fate);
      customers.release(customer);
      customer = next;
    }
    for (let i = 0; i < watchers.length; i++) watchers[i].serviceEnded(this, first);
  }

  abandon(customer: number): void {
    this.waiting--;
    this.leave(customer, "abandoned");
  }

  /** How many would start at once if `waiting` customers were in line. */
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
    const { watchers, collisions, batchMax } = this.parts;
    const { customers } = this;
    const size = batchMax === 0 ? 1 : Math.min(batchMax, this.waiting);
    const first = this.take();
    let last = first;
    for (let taken = 1; taken < size; taken++) {
      const customer = this.take();
      customers.next[last] = customer;
      last = customer;
    }
    customers.next[last] = NOBODY;
    const work = batchMax === 0 ? customers.work[first] : this.parts.work.next(size);
    collisions?.begin(first, this.pool, this.now);
    this.pool.start(first, work, this.now);
    for (let i = 0; i < watchers.length; i++) watchers[i].serviceBegan(this, first, size, work);
  }

  private take(): number {
    const { watchers } = this.parts;
    const customer = this.line.take(this.unitNow) | 0;
    this.waiting--;
    this.serving++;
    this.customers.started[customer] = this.now;
    for (let i = 0; i < watchers.length; i++) watchers[i].started(this, customer);
    return customer;
  }

  private refuse(customer: number): void {
    const { watchers } = this.parts;
    for (let i = 0; i < watchers.length; i++) watchers[i].refused(this, customer);
    if (this.retries?.keeps(this, customer)) return;
    this.leave(customer, "refused");
    this.customers.release(customer);
  }

  private leave(customer: number, fate: Fate): void {
    const { watchers, usual } = this.parts;
    usual.left(this, customer, fate);
    for (let i = 0; i < watchers.length; i++) watchers[i].left(this, customer, fate);
    this.customers.finish(customer);
  }
}
