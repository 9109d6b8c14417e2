import { TimeHeap } from "../../collections/heap.js";
import type { Variates } from "../../random/variates.js";
import type { EventStationView } from "../station-view.js";
import type { EventClock, OriginMove } from "../time/clock.js";
import type { EventArrivalSource } from "./source.js";
import type { Intensity } from "./state-dependent-poisson.js";

/** A finite population. Each source is idle for a time, sends, and becomes idle again when what it sent has left. */
export class FiniteSource implements EventArrivalSource {
  next = Infinity;
  readonly steps = 0;
  private readonly idle: Variates;
  private readonly idleEnds = new TimeHeap();

  constructor(sources: number, idle: Variates) {
    this.idle = idle;
    for (let source = 0; source < sources; source++) this.idleEnds.push(idle.next(), 0);
    this.next = this.idleEnds.earliest;
  }

  get scheduled(): number {
    return this.idleEnds.size;
  }

  advance(): void {
    this.idleEnds.pop();
    this.next = this.idleEnds.earliest;
  }

  originMoved(move: OriginMove): void {
    this.idleEnds.retime(move);
    this.next = this.idleEnds.earliest;
  }

  startIdlePeriod(clock: EventClock): void {
    this.idleEnds.push(clock.after(this.idle.next()), 0);
    this.next = this.idleEnds.earliest;
  }
}

/**
 * The arrival rate of a finite population whose sources go on sending while their customers wait (van den Broek 2001,
 * §12.7). It is 0 once as many customers are present as there are sources.
 */
export class FiniteSourceIntensity implements Intensity {
  private readonly sources: number;
  private readonly ratePerSource: number;
  private readonly excludesServing: boolean;

  constructor(sources: number, ratePerSource: number, excludesServing: boolean) {
    this.sources = sources;
    this.ratePerSource = ratePerSource;
    this.excludesServing = excludesServing;
  }

  of({ present, serving }: EventStationView): number {
    if (present >= this.sources) return 0;
    return this.ratePerSource * (this.sources - (this.excludesServing ? serving : 0));
  }
}
