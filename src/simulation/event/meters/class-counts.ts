import { EventObserver, type Fate } from "../observer.js";
import type { EventStationView } from "../station-view.js";

/** Counts the customers of each class who wait, who are on a server, and who are in the orbit. */
export class ClassCounts extends EventObserver {
  readonly waiting: Int32Array;
  readonly serving: Int32Array;
  readonly inOrbit: Int32Array;

  constructor(classes: number) {
    super();
    this.waiting = new Int32Array(classes);
    this.serving = new Int32Array(classes);
    this.inOrbit = new Int32Array(classes);
  }

  /** A customer counts as in the orbit from its first attempt until it is admitted or lost, which may be at once. */
  override arrived(station: EventStationView, customer: number): void {
    this.move(station, customer, undefined, this.inOrbit);
  }

  override admitted(station: EventStationView, customer: number): void {
    this.move(station, customer, this.inOrbit, this.waiting);
  }

  override started(station: EventStationView, customer: number): void {
    this.move(station, customer, this.waiting, this.serving);
  }

  override displaced(station: EventStationView, customer: number): void {
    this.move(station, customer, this.serving, this.waiting);
  }

  override resumed(station: EventStationView, customer: number): void {
    this.move(station, customer, this.waiting, this.serving);
  }

  override left(station: EventStationView, customer: number, _fate: Fate): void {
    const place = station.customers.placeOf(customer);
    const from = place === "outside" ? this.inOrbit : place === "line" ? this.waiting : this.serving;
    this.move(station, customer, from, undefined);
  }

  /** With a single count, all classes are counted as one. */
  protected classOf({ customers }: EventStationView, customer: number): number {
    return this.waiting.length > 1 ? customers.classIndex[customer] : 0;
  }

  protected move(station: EventStationView, customer: number, from?: Int32Array, to?: Int32Array): void {
    const classIndex = this.classOf(station, customer);
    if (from) from[classIndex]--;
    if (to) to[classIndex]++;
  }
}
