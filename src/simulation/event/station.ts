import type { CyclePhase } from "../../scenario/measures/measure.js";
import { NOBODY } from "../collections/arrival-order.js";
import type { MeasurementWindow } from "../window.js";
import type { AdmissionFilter, RetrialOrbit } from "./admission.js";
import { type Customers, NOT_STARTED } from "./customers.js";
import type { TimeDraws } from "./draws.js";
import type { EventList } from "./event-list.js";
import { Hooks } from "./hooks.js";
import type { Line } from "./lines/line.js";
import type { EventDefaultMeter } from "./meters/default.js";
import type { EventObserver } from "./observer.js";
import type { EventStartRule } from "./rules/rule.js";
import type { Collisions } from "./servers/collisions.js";
import type { Servers } from "./servers/servers.js";
import type { EventStationControl, Fate, Router } from "./station-view.js";
import type { EventClock, OriginMove } from "./time/clock.js";

export interface EventStationParts {
  readonly events: EventList;
  readonly customers: Customers;
  readonly window: MeasurementWindow;
  readonly router: Router;
  readonly filters: readonly AdmissionFilter[];
  readonly orbit: RetrialOrbit | undefined;
  readonly line: Line;
  readonly rules: readonly EventStartRule[];
  readonly servers: Servers;
  readonly collisions: Collisions | undefined;
  /** For each class. A batch server has only the first, whose variable is the size of the batch. */
  readonly work: readonly TimeDraws[];
  readonly defaultMeter: EventDefaultMeter;
  /** All parts that have hooks, in the order in which they are called. */
  readonly observers: readonly EventObserver[];
  readonly capacity: number;
  readonly count: number;
  /** The services that can run at once. */
  readonly places: number;
  /** 0 where customers are served singly. */
  readonly batchMax: number;
  /** Whether each service lasts exactly as long as its work. */
  readonly servesAtOnePace: boolean;
  readonly ticks: number;
}

/** Stands for Infinity in a count, which V8 would then keep as a double. More customers than this never fit in memory. */
const MANY = 2 ** 29;

/**
 * A queue and its servers. It takes a customer from its attempt to its departure, and leaves what differs between
 * models to its parts.
 */
export class EventStation implements EventStationControl {
  waiting = 0;
  serving = 0;
  busy = 0;
  free: number;
  readonly count: number;
  readonly capacity: number;
  readonly ticks: number;
  readonly clock: EventClock;
  readonly events: EventList;
  readonly customers: Customers;
  readonly window: MeasurementWindow;
  readonly line: Line;
  readonly servers: Servers;
  readonly orbit: RetrialOrbit | undefined;
  readonly observers: readonly EventObserver[];
  private readonly hooks: Hooks;
  private readonly router: Router;
  private readonly filters: readonly AdmissionFilter[];
  private readonly rules: readonly EventStartRule[];
  private readonly collisions: Collisions | undefined;
  private readonly work: readonly TimeDraws[];
  private readonly defaultMeter: EventDefaultMeter;
  private readonly batchMax: number;
  private readonly servesAtOnePace: boolean;
  private admissions = 0;
  /** The time up to which the time averages have been recorded. */
  private recordedTo: number;

  constructor(parts: EventStationParts) {
    this.free = Math.min(parts.places, MANY) | 0;
    this.count = Math.min(parts.count, MANY) | 0;
    this.capacity = Math.min(parts.capacity, MANY) | 0;
    this.ticks = parts.ticks;
    this.clock = parts.events.clock;
    this.events = parts.events;
    this.customers = parts.customers;
    this.window = parts.window;
    this.line = parts.line;
    this.servers = parts.servers;
    this.orbit = parts.orbit;
    this.observers = parts.observers;
    this.hooks = new Hooks(parts.observers);
    this.router = parts.router;
    this.filters = parts.filters;
    this.rules = parts.rules;
    this.collisions = parts.collisions;
    this.work = parts.work;
    this.defaultMeter = parts.defaultMeter;
    this.batchMax = Math.min(parts.batchMax, MANY) | 0;
    this.servesAtOnePace = parts.servesAtOnePace;
    this.recordedTo = this.clock.now;
    for (const observer of parts.observers) observer.attach(this);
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

  get startsAll(): boolean {
    return this.waiting <= this.free && this.rules.length === 0;
  }

  /** Where it can be, the delay is taken as a sum, which keeps every digit of the service time. */
  delayOf(customer: number): number {
    const { customers } = this;
    if (this.servesAtOnePace) return customers.wait[customer] + customers.work[customer];
    return this.clock.now - customers.since.get(customer);
  }

  startable(waiting: number): number {
    const most = Math.max(1, this.batchMax);
    let left = waiting;
    for (let free = this.free; free > 0 && left > 0; free--) {
      if (!this.rules.every((rule) => rule.allowsAtOnce(this, left))) break;
      left -= Math.min(left, most);
    }
    return waiting - left;
  }

  /** Records the state that has held since the station last changed. */
  beginEvent(): void {
    const { now } = this.clock;
    const duration = now - this.recordedTo;
    this.recordedTo = now;
    if (duration === 0 || !this.window.isOpen) return;
    this.defaultMeter.held(this, duration);
    this.hooks.held?.held(this, duration);
  }

  /** Starts the services that can start, and brings the other parts up to date. */
  completeEvent(): void {
    if (this.waiting > 0 && this.free > 0) this.startWhatCan();
    this.hooks.afterEvent?.afterEvent(this);
  }

  /** Called between the members of a group: starts services, unless a rule has to see the whole group first. */
  startEarly(): void {
    if (!this.rules.some((rule) => rule.awaitsGroup)) this.startWhatCan();
  }

  /** A customer's first attempt. With `isForced` it is admitted whatever the filters say. */
  arrive(customer: number, isForced: boolean): void {
    this.hooks.arrived?.arrived(this, customer);
    if (isForced) this.admit(customer);
    else this.attempt(customer);
  }

  attempt(customer: number): void {
    if (this.filters.length > 0 && this.refuses(customer)) this.refuse(customer);
    else this.admit(customer);
  }

  abandon(customer: number): void {
    this.line.remove(customer);
    this.waiting--;
    this.leave(customer, "abandoned");
    this.router.next(customer, "abandoned");
  }

  displace(customer: number, remaining: number): void {
    const added = remaining - this.servers.remaining(customer);
    this.servers.interrupt(customer);
    this.customers.remaining[customer] = remaining;
    this.busy--;
    this.free++;
    this.serving--;
    this.waiting++;
    this.hooks.serviceEnded?.serviceEnded(this, customer);
    this.line.putBack(customer);
    this.hooks.displaced?.displaced(this, customer, added);
  }

  /** The customers leave, then the station starts whom it can, and only then do they go on. */
  endService(first: number): void {
    this.beginEvent();
    this.busy--;
    this.free++;
    const fate = this.collisions?.failed(first) ? "collided" : "served";
    for (let customer = first; customer !== NOBODY; customer = this.memberAfter(customer)) {
      this.serving--;
      this.leave(customer, fate);
    }
    this.hooks.serviceEnded?.serviceEnded(this, first);
    this.completeEvent();
    for (let customer = first; customer !== NOBODY; ) {
      const next = this.memberAfter(customer);
      this.router.next(customer, fate);
      customer = next;
    }
  }

  notifyPause(first: number, isPaused: boolean): void {
    for (const observer of this.observers) {
      if (isPaused) observer.servicePaused(this, first);
      else observer.serviceContinued(this, first);
    }
  }

  /** Records all time averages up to now. */
  flush(): void {
    this.beginEvent();
    for (const observer of this.observers) observer.flush(this);
  }

  /** Takes the state as it is now for one observation. */
  observe(): void {
    this.defaultMeter.held(this, 1);
    for (const observer of this.observers) observer.observed(this);
  }

  originMoved(move: OriginMove): void {
    this.recordedTo = move.of(this.recordedTo);
    for (const observer of this.observers) observer.originMoved(move);
  }

  /** The next member of a batch in service. */
  private memberAfter(customer: number): number {
    return this.batchMax === 0 ? NOBODY : this.customers.next[customer];
  }

  private refuses(customer: number): boolean {
    const { filters } = this;
    for (let i = 0; i < filters.length; i++) if (filters[i].refuses(this, customer)) return true;
    return false;
  }

  private refuse(customer: number): void {
    this.hooks.refused?.refused(this, customer);
    if (this.orbit?.takes(customer)) return;
    this.leave(customer, "refused");
    this.router.next(customer, "refused");
  }

  private admit(customer: number): void {
    const { customers } = this;
    customers.since.set(customer, this.clock.now);
    customers.order[customer] = this.admissions++;
    customers.wait[customer] = NOT_STARTED;
    if (this.batchMax === 0)
      customers.setWork(customer, this.work[customers.classIndex[customer]].next(customers.number[customer]));
    this.line.add(customer);
    this.waiting++;
    this.hooks.admitted?.admitted(this, customer);
  }

  private startWhatCan(): void {
    const { rules } = this;
    while (this.waiting > 0 && this.free > 0) {
      for (let i = 0; i < rules.length; i++) if (!rules[i].allows(this)) return;
      const first = this.take();
      const size = this.batchMax === 0 ? 1 : this.fillBatch(first);
      this.busy++;
      this.free--;
      this.servers.start(first, this.customers.remaining[first]);
      this.hooks.serviceBegan?.serviceBegan(this, first, size);
    }
  }

  /** Takes those who are served with `first`, gives them all the work of the batch, and returns its size. */
  private fillBatch(first: number): number {
    const { customers } = this;
    const size = Math.min(this.batchMax, this.waiting + 1);
    let last = first;
    for (let taken = 1; taken < size; taken++) {
      const customer = this.take();
      customers.next[last] = customer;
      last = customer;
    }
    customers.next[last] = NOBODY;
    const work = this.work[0].next(size);
    for (let member = first; member !== NOBODY; member = customers.next[member]) customers.setWork(member, work);
    return size;
  }

  private take(): number {
    const { customers } = this;
    const customer = this.line.take();
    this.waiting--;
    this.serving++;
    if (customers.wait[customer] === NOT_STARTED) {
      customers.wait[customer] = this.clock.now - customers.since.get(customer);
      this.hooks.started?.started(this, customer);
    } else this.hooks.resumed?.resumed(this, customer);
    return customer;
  }

  private leave(customer: number, fate: Fate): void {
    this.defaultMeter.left(this, customer, fate);
    this.hooks.left?.left(this, customer, fate);
  }
}
