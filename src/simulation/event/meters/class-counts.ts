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

  override left(station: EventStationView, customer: number, fate: Fate): void {
    const from = fate === "refused" ? this.inOrbit : fate === "abandoned" ? this.waiting : this.serving;
    this.move(station, customer, from, undefined);
  }

  protected move({ customers }: EventStationView, customer: number, from?: Int32Array, to?: Int32Array): void {
    const classIndex = customers.classIndex[customer];
    if (from) from[classIndex]--;
    if (to) to[classIndex]++;
  }
}
