import type { Variates } from "../../random/variates.js";
import { EventObserver } from "../observer.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";
import type { EventArrivalSource } from "./source.js";

export interface Intensity {
  /** The arrival rate per unit of time, in the present state of the station. */
  of(station: EventStationView): number;
}

/** Poisson arrivals whose rate depends on the state. When the rate changes, the rest of the current gap is rescaled. */
export class StateDependentPoissonSource extends EventObserver implements EventArrivalSource {
  next = Infinity;
  readonly steps = 0;
  private readonly intensity: Intensity;
  /** Exponential gaps of mean 1. */
  private readonly gaps: Variates;
  private rate = 0;
  /** The rest of the current gap, measured at rate 1. It is kept while the rate is 0. */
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

  override originMoved(move: OriginMove): void {
    this.next = move.of(this.next);
  }

  override afterEvent(station: EventStationView): void {
    const rate = this.intensity.of(station);
    if (rate === this.rate) return;
    if (this.rate > 0) this.remaining = (this.next - station.now) * this.rate;
    this.rate = rate;
    this.next = rate > 0 ? station.clock.after(this.remaining / rate) : Infinity;
  }
}
