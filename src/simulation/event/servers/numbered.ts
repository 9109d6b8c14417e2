import { NOBODY } from "../../collections/arrival-order.js";
import type { NumberColumn } from "../../collections/column.js";
import { IntegerSet } from "../../collections/integer-set.js";
import type { Customers } from "../customers.js";
import { EventObserver } from "../observer.js";
import type { EventStationControl, EventStationView } from "../station-view.js";
import { snapped, snappedRest } from "../timebase.js";
import type { Servers } from "./servers.js";
import { WeightedCount } from "./weighted-count.js";

/**
 * Servers that can be told apart, because they differ in speed or fail one by one. They are numbered from the fastest,
 * and a service takes the first that is free. `timing` keeps the ends of the services, as if every server had speed 1.
 */
export class NumberedServers extends EventObserver implements Servers {
  /** The number of servers under repair. */
  down = 0;
  private station!: EventStationControl;
  private readonly timing: Servers;
  /** Counts the servers that are working, by their speeds. */
  private readonly working: WeightedCount;
  private readonly idle: IntegerSet;
  private readonly isDown: Uint8Array;
  private readonly isWorking: Uint8Array;
  private readonly occupants: Int32Array;
  private readonly serverOf: NumberColumn;
  /** Whether `timing` has a speed of its own, and so knows the rate of work. The servers are then equally fast. */
  private readonly hasVaryingSpeed: boolean;

  constructor(timing: Servers, speeds: readonly number[], hasVaryingSpeed: boolean, customers: Customers) {
    super();
    this.serverOf = customers.column("server");
    this.timing = timing;
    this.hasVaryingSpeed = hasVaryingSpeed;
    this.working = new WeightedCount(speeds);
    this.idle = new IntegerSet(speeds.length);
    this.isDown = new Uint8Array(speeds.length);
    this.isWorking = new Uint8Array(speeds.length);
    this.occupants = new Int32Array(speeds.length).fill(NOBODY);
    for (let server = 0; server < speeds.length; server++) this.idle.add(server);
  }

  override attach(station: EventStationControl): void {
    this.station = station;
  }

  get workRate(): number {
    return this.hasVaryingSpeed ? this.timing.workRate : this.working.total;
  }

  numberOf(customer: number): number {
    return this.serverOf.get(customer) | 0;
  }

  /** Whether it has a service that is neither paused nor done. */
  serves(server: number): boolean {
    return this.isWorking[server] === 1;
  }

  isUp(server: number): boolean {
    return this.isDown[server] === 0;
  }

  isDownFor(customer: number): boolean {
    return !this.isUp(this.numberOf(customer));
  }

  start(customer: number, work: number): void {
    const server = this.idle.min();
    this.idle.delete(server);
    this.occupants[server] = customer;
    this.serverOf.set(customer, server);
    this.run(server, work);
  }

  /** The observers hear that a paused service goes on, so that each finds it as it would any other that ends. */
  interrupt(customer: number): void {
    if (this.serves(this.numberOf(customer))) this.timing.interrupt(customer);
    else this.station.notifyPause(customer, false);
  }

  remaining(customer: number): number {
    if (!this.serves(this.numberOf(customer))) return this.station.customers.remaining[customer];
    const work = this.timeLeft(customer) * this.working.of(this.numberOf(customer));
    return snappedRest(work, this.station.customers.remaining[customer]);
  }

  timeLeft(customer: number): number {
    return this.serves(this.numberOf(customer)) ? this.timing.timeLeft(customer) : 0;
  }

  override serviceHeld(_station: EventStationView, customer: number): void {
    this.stop(this.numberOf(customer));
  }

  override serviceEnded(_station: EventStationView, first: number): void {
    const server = this.numberOf(first);
    this.occupants[server] = NOBODY;
    this.stop(server);
    if (this.isUp(server)) this.idle.add(server);
    else this.station.free--;
  }

  /** A service on the server is paused, unless it has no work left. */
  fail(server: number): void {
    const { station } = this;
    const customer = this.occupants[server];
    this.isDown[server] = 1;
    this.down++;
    if (customer === NOBODY) {
      this.idle.delete(server);
      station.free--;
      return;
    }
    const remaining = this.remaining(customer);
    station.customers.remaining[customer] = remaining;
    if (remaining === 0) return;
    this.timing.interrupt(customer);
    this.stop(server);
    station.notifyPause(customer, true);
  }

  repair(server: number): void {
    const { station } = this;
    const customer = this.occupants[server];
    this.isDown[server] = 0;
    this.down--;
    if (customer === NOBODY) {
      this.idle.add(server);
      station.free++;
    } else if (station.customers.remaining[customer] > 0) {
      this.run(server, station.customers.remaining[customer]);
      station.notifyPause(customer, false);
    }
  }

  private stop(server: number): void {
    if (this.serves(server)) this.working.change(server, -1);
    this.isWorking[server] = 0;
  }

  private run(server: number, work: number): void {
    const speed = this.working.of(server);
    this.working.change(server, 1);
    this.isWorking[server] = 1;
    this.timing.start(this.occupants[server], speed === 1 ? work : snapped(work / speed));
  }
}
