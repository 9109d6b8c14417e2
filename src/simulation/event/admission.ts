/** Who is admitted: the workload limit, balking and the capacity, and the retrials of those who are refused. */
import type { Variates } from "../random/variates.js";
import { EVENT_PRIORITY, type EventHandler } from "./event-list.js";
import type { StateDependentValue } from "./state-dependent.js";
import type { EventStationControl, EventStationView } from "./station-view.js";
import type { WorkloadTracker } from "./workload.js";

/** A reason to refuse an arrival or a retrial. The station asks its filters in turn. */
export interface AdmissionFilter {
  refuses(station: EventStationView): boolean;
}

export class WorkloadLimit implements AdmissionFilter {
  private readonly workload: WorkloadTracker;
  private readonly limit: number;

  constructor(workload: WorkloadTracker, limit: number) {
    this.workload = workload;
    this.limit = limit;
  }

  refuses({ now }: EventStationView): boolean {
    return this.workload.at(now) >= this.limit;
  }
}

export class Balking implements AdmissionFilter {
  private readonly join: StateDependentValue;
  private readonly uniforms: Variates;

  constructor(join: StateDependentValue, uniforms: Variates) {
    this.join = join;
    this.uniforms = uniforms;
  }

  refuses({ present }: EventStationView): boolean {
    return this.uniforms.next() >= this.join.at(present);
  }
}

/** Refuses a customer who would find no waiting place. Those who start at once need none. */
export class CapacityLimit implements AdmissionFilter {
  refuses(station: EventStationView): boolean {
    const waiting = station.waiting + 1;
    return waiting > station.capacity && waiting - station.startable(waiting) > station.capacity;
  }
}

/** The orbit: refused customers who will try again. */
export class RetrialOrbit implements EventHandler<EventStationControl> {
  size = 0;
  private readonly probability: number;
  private readonly uniforms: Variates;
  private readonly delays: Variates;

  constructor(probability: number, uniforms: Variates, delays: Variates) {
    this.probability = probability;
    this.uniforms = uniforms;
    this.delays = delays;
  }

  /** Draws whether the refused customer will retry, and schedules the retrial if so. */
  scheduleRetrial({ eventList, clock }: EventStationView, customer: number): boolean {
    if (this.uniforms.next() >= this.probability) return false;
    eventList.add(clock.after(this.delays.next()), EVENT_PRIORITY.retrial, this, customer);
    this.size++;
    return true;
  }

  fire(station: EventStationControl, customer: number): void {
    this.size--;
    station.attempt(customer);
  }
}
