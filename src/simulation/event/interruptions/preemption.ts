import type { Preemption } from "../../../scenario/model/model.js";
import { NOBODY } from "../../collections/arrival-order.js";
import type { NumberColumn } from "../../collections/column.js";
import type { Customers } from "../customers.js";
import { EventObserver } from "../observer.js";
import type { EventStationControl, EventStationView } from "../station-view.js";
import type { TimeDraws } from "../time/draws.js";
import type { Victims } from "./victims.js";

/** An arrival that finds no server free takes one from a customer in service, if the discipline names a victim. */
export class Preemptor extends EventObserver {
  /** By customer: the number of times that it has been pre-empted. */
  readonly counts: NumberColumn;
  private station!: EventStationControl;
  private readonly victims: Victims;
  private readonly mode: Preemption;
  private readonly freshWork: readonly TimeDraws[];

  /** `freshWork` has an entry for each class under `resample`. */
  constructor(victims: Victims, mode: Preemption, freshWork: readonly TimeDraws[], customers: Customers) {
    super();
    this.counts = customers.column("preemptions");
    this.victims = victims;
    this.mode = mode;
    this.freshWork = freshWork;
  }

  override attach(station: EventStationControl): void {
    this.station = station;
  }

  override admitted(station: EventStationView, newcomer: number): void {
    this.counts.set(newcomer, 0);
    // A server that is about to go off duty takes nobody new.
    if (station.free !== 0) return;
    const { customers, servers } = station;
    let victim = this.victims.victim(station, newcomer);
    if (victim !== NOBODY && servers.isDownFor?.(victim) === true) victim = this.victimBeside(victim, newcomer);
    if (victim === NOBODY) return;
    if (this.mode === "resample")
      customers.work[victim] = this.freshWork[customers.classIndex[victim]].next(customers.number[victim]);
    this.counts.set(victim, this.counts.get(victim) + 1);
    this.station.displace(victim, this.mode === "resume" ? servers.remaining(victim) : customers.work[victim]);
  }

  override serviceBegan(_station: EventStationView, customer: number): void {
    this.victims.add(customer);
  }

  override serviceEnded(_station: EventStationView, customer: number): void {
    this.victims.remove(customer);
  }

  /** Nobody is displaced from a server that is down. */
  override servicePaused(_station: EventStationView, customer: number): void {
    this.victims.remove(customer);
  }

  override serviceContinued(_station: EventStationView, customer: number): void {
    this.victims.putBack(customer);
  }

  /** A service that ends as its server fails is not paused, and in a network somebody may arrive before it has ended. */
  private victimBeside(first: number, newcomer: number): number {
    const { victims, station } = this;
    const spared: number[] = [];
    let victim = first;
    for (; victim !== NOBODY && station.servers.isDownFor?.(victim); victim = victims.victim(station, newcomer)) {
      victims.remove(victim);
      spared.push(victim);
    }
    for (const customer of spared) victims.putBack(customer);
    return victim;
  }
}
