/** Who is admitted: the workload limit and balking, and the retrials of those who are refused. */

import type { NumberColumn } from "../collections/column.js";
import type { Variates } from "../random/variates.js";
import type { StateDependentValue } from "./arrivals/state-dependent.js";
import type { Customers } from "./customers.js";
import { EVENT_PRIORITY } from "./event-list.js";
import type { WorkloadTracker } from "./meters/workload.js";
import type { EventStationView } from "./station-view.js";
import { snappedRest } from "./timebase.js";
import { TimedPart } from "./timed-part.js";

/** A reason to refuse an arrival or a retrial. The station asks its filters in turn, and then looks for room. */
export interface AdmissionFilter {
  refuses(station: EventStationView, customer: number): boolean;
}

export class WorkloadLimit implements AdmissionFilter {
  private readonly workload: WorkloadTracker;
  private readonly limit: number;

  constructor(workload: WorkloadTracker, limit: number) {
    this.workload = workload;
    this.limit = limit;
  }

  refuses({ now }: EventStationView): boolean {
    return snappedRest(this.workload.at(now), this.limit) >= this.limit;
  }
}

export class Balking implements AdmissionFilter {
  private readonly join: readonly Pick<StateDependentValue, "at">[];
  private readonly uniforms: Variates;

  /** `join` has an entry for each class. */
  constructor(join: readonly Pick<StateDependentValue, "at">[], uniforms: Variates) {
    this.join = join;
    this.uniforms = uniforms;
  }

  refuses({ present, customers }: EventStationView, customer: number): boolean {
    return this.uniforms.next() >= this.join[customers.classIndex[customer]].at(present);
  }
}

/** The orbit: refused customers who will try again. */
export class RetrialOrbit extends TimedPart {
  size = 0;
  /** By customer: the number of its retrials, and its time in the orbit. */
  readonly retrials: NumberColumn;
  readonly times: NumberColumn;
  private readonly probability: number;
  private readonly uniforms: Variates;
  private readonly delays: Variates;

  constructor(probability: number, uniforms: Variates, delays: Variates, customers: Customers) {
    super();
    this.retrials = customers.column("retrials");
    this.times = customers.column("time in orbit");
    this.probability = probability;
    this.uniforms = uniforms;
    this.delays = delays;
  }

  override arrived(_station: EventStationView, customer: number): void {
    this.retrials.set(customer, 0);
    this.times.set(customer, 0);
  }

  /** Whether its customers will go on trying in vain, unless something else happens at the station. */
  get isFutile(): boolean {
    return this.probability === 1 && this.station.isFull;
  }

  /** Draws whether the refused customer will retry, and schedules the retrial if so. */
  takes(customer: number): boolean {
    if (this.uniforms.next() >= this.probability) return false;
    const delay = this.delays.next();
    this.station.customers.event[customer] = this.scheduleAfter(delay, EVENT_PRIORITY.retrial, customer);
    this.retrials.set(customer, this.retrials.get(customer) + 1);
    this.times.set(customer, this.times.get(customer) + delay);
    this.size++;
    return true;
  }

  override withdrawn({ customers, events }: EventStationView, customer: number): void {
    if (customers.placeOf(customer) !== "outside") return;
    events.cancel(customers.event[customer]);
    this.retrials.set(customer, this.retrials.get(customer) - 1);
    this.size--;
  }

  protected occur(customer: number): void {
    this.size--;
    this.station.attempt(customer);
  }
}
