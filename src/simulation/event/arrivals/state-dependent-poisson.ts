import type { Variates } from "../../random/variates.js";
import { EventObserver } from "../observer.js";
import type { EventStationView } from "../station-view.js";
import type { EventArrivalSource } from "./source.js";

export interface Intensity {
  /** Arrivals per unit of time, with the station as it is. */
  of(station: EventStationView): number;
}

/** Poisson arrivals whose rate follows the station. When it changes, the pending gap runs on at the new pace. */
export class StateDependentPoissonSource extends EventObserver implements EventArrivalSource {
  next = Infinity;
  readonly steps = 0;
  private readonly intensity: Intensity;
  /** At rate 1. */
  private readonly gaps: Variates;
  private rate = 0;
  /** What is left of the gap while the rate is 0. */
  private remaining: number;

  constructor(intensity: Intensity, gaps: Variates) {
    super();
    this.intensity = intensity;
    this.gaps = gaps;
    this.remaining = gaps.next();
  }

  advance(): void {
    this.remaining = this.gaps.next();
    this.rate = 0;
    this.next = Infinity;
  }

  override afterEvent(station: EventStationView): void {
    const rate = this.intensity.of(station);
    if (rate === this.rate) return;
    if (this.rate > 0) this.remaining = (this.next - station.now) * this.rate;
    this.rate = rate;
    this.next = rate > 0 ? station.now + this.remaining / rate : Infinity;
  }
}
