import type { CyclePhase } from "../../scenario/measures/measure.js";
import { NO_EVENT } from "../collections/event-heap.js";
import { Variates } from "../random/variates.js";
import type { MeasurementWindow } from "../window.js";
import type { AdmissionFilter, RetrialOrbit } from "./admission.js";
import { type Customers, DISPLACED, NOT_ADMITTED, NOT_STARTED } from "./customers.js";
import type { EventList } from "./event-list.js";
import { type Hooks, hooksOf } from "./hooks.js";
import type { Line } from "./lines/line.js";
import type { EventDefaultMeter } from "./meters/default.js";
import type { EventObserver } from "./observer.js";
import type { EventStartRule } from "./rules/rule.js";
import type { Collisions } from "./servers/collisions.js";
import type { Servers } from "./servers/servers.js";
import type { EventStationParts } from "./station-parts.js";
import type { EventStationControl, Fate, Holder, Router } from "./station-view.js";
import type { EventClock, OriginMove } from "./time/clock.js";
import type { TimeDraws } from "./time/draws.js";

/** Stands for Infinity in a count, which V8 would then keep as a double. More customers than this never fit in memory. */
const MANY = 2 ** 29;
/** The stations share what is empty, so that more of a large network fits in the processor's cache. */
const NONE: readonly never[] = [];

/**
 * A queue and its servers. It takes a customer from its attempt to its departure, and leaves what differs between
 * models to its parts.
 */
export class EventStation implements EventStationControl {
  waiting = 0;
  serving = 0;
  busy = 0;
  held = 0;
  free = 0;
  count = 0;
  capacity = 0;
  readonly name: string | undefined;
  readonly ticks: number;
  readonly clock: EventClock;
  readonly events: EventList;
  readonly customers: Customers;
  readonly window: MeasurementWindow;
  readonly line: Line;
  readonly servers: Servers;
  readonly orbit: RetrialOrbit | undefined;
  readonly observers: readonly EventObserver[];
  protected readonly hooks: Hooks;
  protected readonly router: Router;
  private readonly holder: Holder | undefined;
  private readonly overflows: boolean;
  private readonly filters: readonly AdmissionFilter[];
  private readonly rules: readonly EventStartRule[];
  private readonly collisions: Collisions | undefined;
  protected readonly work: readonly TimeDraws[];
  /** The draws of all classes, where no part needs the `remaining` work or the `order` of a customer. */
  private readonly plainWork: Variates | undefined;
  readonly defaultMeter: EventDefaultMeter;
  /** The most customers in one service. */
  protected readonly batchMax: number;
  readonly servesAtOnePace: boolean;
  /** Whether a customer who finds a free server and nobody waiting need not pass through the filters and the line. */
  private readonly skipsLine: boolean;
  private readonly isShared: boolean;
  /** The services that can run at once, and the most of them that can each occupy a server. */
  private places = 0;
  private mostOccupied = MANY;
  private admissions = 0;
  /** The time up to which the observers have seen the state. */
  private recordedTo: number;

  constructor(parts: EventStationParts) {
    const [first] = parts.work;
    const isCommon = first instanceof Variates && first === parts.work.at(-1);
    // The fields that every visit reads come first, so that they take few lines of the processor's cache.
    this.clock = parts.events.clock;
    this.events = parts.events;
    this.customers = parts.customers;
    this.line = parts.line;
    this.servers = parts.servers;
    this.hooks = hooksOf(parts.observers);
    this.router = parts.router;
    this.holder = parts.holder;
    this.collisions = parts.collisions;
    this.filters = parts.filters.length > 0 ? parts.filters : NONE;
    this.rules = parts.rules.length > 0 ? parts.rules : NONE;
    this.plainWork = isCommon && !parts.looksAtWork ? first : undefined;
    this.defaultMeter = parts.defaultMeter;
    this.servesAtOnePace = parts.servesAtOnePace;
    this.skipsLine = parts.filters.length + parts.rules.length === 0 && !parts.line.seesEverybody;
    this.isShared = parts.isShared;
    this.ticks = parts.ticks;
    this.window = parts.window;
    this.orbit = parts.orbit;
    this.name = parts.name;
    this.overflows = parts.overflows;
    this.observers = parts.observers.filter((observer) => !parts.borrowed.includes(observer));
    this.work = parts.work;
    this.batchMax = Math.min(parts.batchMax, MANY) | 0;
    this.recordedTo = this.clock.now;
    this.resize(parts.count, parts.capacity);
    for (const observer of this.observers) observer.attach(this);
  }

  get now(): number {
    return this.clock.now;
  }

  get present(): number {
    return this.waiting + this.serving;
  }

  get occupied(): number {
    return Math.min(this.busy, this.mostOccupied);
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
    return this.waiting <= this.free && this.rules === NONE;
  }

  /** Where it can be, the delay is taken as a sum, which keeps every digit of the service time. */
  delayOf(customer: number): number {
    const { customers } = this;
    if (this.servesAtOnePace === true) return customers.wait[customer] + customers.work[customer];
    return this.clock.now - customers.since.get(customer);
  }

  /** Whether a customer who came now would find no waiting place. One who starts at once needs none. */
  get isFull(): boolean {
    let left = this.waiting + 1;
    for (let free = this.free; free > 0 && left > this.capacity; free--) {
      if (!this.rules.every((rule) => rule.allowsAtOnce(this, left))) break;
      left -= Math.min(left, this.batchMax);
    }
    return left > this.capacity;
  }

  /** Services under way run on, and nobody is thrown out, so `free` may fall below 0. */
  resize(count: number, capacity: number): void {
    const { isShared, occupied } = this;
    const places = Math.min(isShared ? count + capacity : count, MANY) | 0;
    this.free += places - this.places;
    this.places = places;
    this.count = Math.min(count, MANY) | 0;
    this.capacity = isShared ? 0 : Math.min(capacity, MANY) | 0;
    if (isShared) this.mostOccupied = this.count;
    this.defaultMeter.busy += this.occupied - occupied;
  }

  /** Records the state that has held since the station last changed. */
  beginEvent(): void {
    this.defaultMeter.catchUp();
    if (this.hooks.held !== undefined) this.showState(this.hooks.held);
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

  /** A whole event: a customer arrives alone. */
  enter(customer: number): void {
    this.beginEvent();
    this.hooks.arrived?.arrived(this, customer);
    if (this.free > 0 && this.waiting === 0 && this.skipsLine === true) this.startAtOnce(customer);
    else this.attempt(customer);
    // This repeats `completeEvent`, so that V8 sees for itself that few arrivals let anybody else start.
    if (this.waiting > 0 && this.free > 0) this.startWhatCan();
    this.hooks.afterEvent?.afterEvent(this);
  }

  /** A customer's first attempt. With `isForced` it is admitted whatever the filters say. */
  arrive(customer: number, isForced: boolean): void {
    this.hooks.arrived?.arrived(this, customer);
    if (!isForced) this.attempt(customer);
    else if (this.isShared && this.waiting >= this.free) this.shareBeyondCapacity(customer);
    else this.admit(customer);
  }

  /** Under `sharing` nobody waits, not even the part of a backlog for which there are no places. */
  private shareBeyondCapacity(customer: number): void {
    const { count, places } = this;
    this.resize(count, Infinity);
    this.admit(customer);
    this.startWhatCan();
    this.resize(count, places - count);
  }

  /** A customer who has just left comes back to its own place, even if its server cannot start anybody yet. */
  rejoin(customer: number): void {
    this.hooks.arrived?.arrived(this, customer);
    if (this.refuses(customer)) this.refuse(customer, false);
    else this.admit(customer);
  }

  attempt(customer: number): void {
    if (this.filters !== NONE && this.refuses(customer)) this.refuse(customer, false);
    else if (this.waiting >= this.capacity && this.isFull) this.refuse(customer, this.overflows);
    else this.admit(customer);
  }

  abandon(customer: number): void {
    this.leaveLine(customer, "abandoned");
    this.router.next(customer, "abandoned");
  }

  displace(customer: number, remaining: number): void {
    const added = remaining - this.servers.remaining(customer);
    this.servers.interrupt(customer);
    this.customers.remaining[customer] = remaining;
    this.customers.event[customer] = DISPLACED;
    this.freeServer();
    this.serving--;
    this.waiting++;
    this.hooks.serviceEnded?.serviceEnded(this, customer);
    this.line.putBack(customer);
    this.hooks.displaced?.displaced(this, customer, added);
  }

  /** The customers leave, then the station starts whom it can, and only then do they go on. */
  endService(first: number): void {
    const fate = this.collisions?.failed(first) === true ? "collided" : "served";
    if (this.holder !== undefined && fate === "served") this.holdServer(first, this.holder);
    else this.depart(first, fate);
  }

  /** A whole event: a customer who has held its server leaves. The router is not told. */
  release(customer: number, fate: Fate): void {
    this.held--;
    this.leaveServer(customer, fate);
  }

  /**
   * The customer vanishes, wherever it is. The router is told once its id is free. One who is `refused` in this way can
   * never be served.
   */
  withdraw(customer: number, fate: "cancelled" | "refused" = "cancelled"): void {
    const { customers } = this;
    const place = customers.placeOf(customer);
    for (const observer of this.observers) observer.withdrawn(this, customer);
    if (place === "outside") {
      customers.remaining[customer] = 0;
      this.leave(customer, fate);
    } else if (place === "line") this.leaveLine(customer, fate);
    else {
      if (customers.event[customer] === NO_EVENT) this.held--;
      else {
        customers.remaining[customer] = this.servers.remaining(customer);
        this.servers.interrupt(customer);
      }
      this.vacate(customer, fate);
    }
    customers.event[customer] = NO_EVENT;
    this.router.next(customer, fate);
  }

  /** When nothing more can happen: whether the customer still waits for work of this station. */
  isStranded(customer: number): boolean {
    const { customers } = this;
    return customers.placeOf(customer) !== "server" || customers.event[customer] !== NO_EVENT;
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
    this.defaultMeter.observe();
    for (const observer of this.observers) observer.observed(this);
  }

  originMoved(move: OriginMove): void {
    this.recordedTo = move.of(this.recordedTo);
    for (const observer of this.observers) observer.originMoved(move);
  }

  private showState(observer: EventObserver): void {
    const duration = this.clock.now - this.recordedTo;
    this.recordedTo = this.clock.now;
    if (duration !== 0 && this.window.isOpen) observer.held(this, duration);
  }

  private holdServer(customer: number, holder: Holder): void {
    this.beginEvent();
    this.held++;
    this.customers.event[customer] = NO_EVENT;
    this.customers.remaining[customer] = 0;
    this.hooks.serviceHeld?.serviceHeld(this, customer);
    this.completeEvent();
    holder.hold(customer);
  }

  protected depart(customer: number, fate: Fate): void {
    this.leaveServer(customer, fate);
    this.router.next(customer, fate);
  }

  private leaveServer(customer: number, fate: Fate): void {
    this.beginEvent();
    this.vacate(customer, fate);
    this.completeEvent();
  }

  private vacate(customer: number, fate: Fate): void {
    this.freeServer();
    this.serving--;
    this.defaultMeter.present--;
    this.leave(customer, fate);
    this.hooks.serviceEnded?.serviceEnded(this, customer);
  }

  private leaveLine(customer: number, fate: Fate): void {
    this.line.remove(customer);
    this.waiting--;
    this.defaultMeter.present--;
    this.leave(customer, fate);
  }

  protected freeServer(): void {
    this.free++;
    if (--this.busy < this.mostOccupied) this.defaultMeter.busy--;
  }

  private refuses(customer: number): boolean {
    const { filters } = this;
    for (let i = 0; i < filters.length; i++) if (filters[i].refuses(this, customer)) return true;
    return false;
  }

  private refuse(customer: number, overflows: boolean): void {
    this.customers.wait[customer] = NOT_ADMITTED;
    this.hooks.refused?.refused(this, customer);
    if (!overflows && this.orbit?.takes(customer)) return;
    this.leave(customer, "refused");
    this.router.next(customer, "refused", overflows);
  }

  private admit(customer: number): void {
    this.register(customer);
    this.customers.wait[customer] = NOT_STARTED;
    this.line.add(customer);
    this.waiting++;
    this.hooks.admitted?.admitted(this, customer);
  }

  /** As `admit` and `startWhatCan`, for a customer who finds a free server and nobody waiting. */
  private startAtOnce(customer: number): void {
    const { hooks } = this;
    this.register(customer);
    if (hooks.admitted !== undefined) {
      this.customers.wait[customer] = NOT_STARTED;
      this.waiting = 1;
      hooks.admitted.admitted(this, customer);
      this.waiting = 0;
    }
    this.serving++;
    this.customers.wait[customer] = 0;
    hooks.started?.started(this, customer);
    this.occupyServer(customer, 1);
  }

  private register(customer: number): void {
    const { customers } = this;
    customers.since.set(customer, this.clock.now);
    this.defaultMeter.present++;
    if (this.plainWork !== undefined) customers.work[customer] = this.plainWork.next();
    else this.drawWork(customer);
  }

  protected drawWork(customer: number): void {
    const { customers } = this;
    customers.order[customer] = this.admissions++;
    customers.setWork(customer, this.work[customers.classIndex[customer]].next(customers.number[customer]));
  }

  private startWhatCan(): void {
    while (this.waiting > 0 && this.free > 0 && (this.rules === NONE || this.mayStart())) this.startNext();
  }

  protected startNext(): void {
    this.occupyServer(this.take(), 1);
  }

  private mayStart(): boolean {
    const { rules } = this;
    for (let i = 0; i < rules.length; i++) if (!rules[i].allows(this)) return false;
    return true;
  }

  protected occupyServer(first: number, size: number): void {
    if (this.busy++ < this.mostOccupied) this.defaultMeter.busy++;
    this.free--;
    this.servers.start(first, (this.plainWork === undefined ? this.customers.remaining : this.customers.work)[first]);
    this.hooks.serviceBegan?.serviceBegan(this, first, size);
  }

  protected take(): number {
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

  protected leave(customer: number, fate: Fate): void {
    this.hooks.left?.left(this, customer, fate);
    if (fate === "served") this.defaultMeter.served(this, customer);
    else this.defaultMeter.failed(this, customer, fate);
  }
}
