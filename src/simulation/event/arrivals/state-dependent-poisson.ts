import { type EventHandle, NO_EVENT } from "../../collections/event-heap.js";
import type { Variates } from "../../random/variates.js";
import { REAL_ZERO } from "../../real-zero.js";
import { EventObserver } from "../observer.js";
import type { EventStationView } from "../station-view.js";
import type { ArrivalSchedule, EventArrivalSource } from "./source.js";

/** Those whom the rate depends on: the customers of a station, or of a whole network. */
export type Population = Pick<EventStationView, "present" | "waiting" | "serving" | "events" | "now">;

export interface Intensity {
  /** The arrival rate per unit of time, in the present state of the station. */
  of(station: Population): number;
}

/** Poisson arrivals whose rate depends on the state. When the rate changes, the rest of the current gap is rescaled. */
export class StateDependentPoissonSource extends EventObserver implements EventArrivalSource {
  private schedule!: ArrivalSchedule;
  private readonly intensity: Intensity;
  /** Exponential gaps of mean 1. */
  private readonly gaps: Pick<Variates, "next">;
  private rate = REAL_ZERO;
  private arrival: EventHandle = NO_EVENT;
  /** The rest of the current gap, measured at rate 1. It is kept while the rate is 0. */
  private remaining = REAL_ZERO;

  constructor(intensity: Intensity, gaps: Pick<Variates, "next">) {
    super();
    this.intensity = intensity;
    this.gaps = gaps;
  }

  begin(schedule: ArrivalSchedule): void {
    this.schedule = schedule;
    this.advance();
  }

  advance(): void {
    this.remaining = this.gaps.next();
    this.lapse();
  }

  lapse(): void {
    this.rate = 0;
    this.arrival = NO_EVENT;
  }

  /** Draws the current gap again, for splitting. */
  redraw(station: Population): void {
    if (this.arrival !== NO_EVENT) station.events.cancel(this.arrival);
    this.advance();
    this.afterEvent(station);
  }

  override afterEvent(station: Population): void {
    const rate = this.intensity.of(station);
    if (rate === this.rate) return;
    if (this.arrival !== NO_EVENT) {
      this.remaining = (station.events.timeOf(this.arrival) - station.now) * this.rate;
      station.events.cancel(this.arrival);
    }
    this.rate = rate;
    this.arrival = rate > 0 ? this.schedule.after(this.remaining / rate) : NO_EVENT;
  }
}
