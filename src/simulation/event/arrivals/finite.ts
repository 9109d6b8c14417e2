import { TimeHeap } from "../../collections/heap.js";
import type { Variates } from "../../random/variates.js";
import type { Station } from "../station.js";
import type { Intensity } from "./paced.js";
import type { Source } from "./source.js";

/** Sources that each rest, send, and rest again once what they sent has left. */
export class Population implements Source {
  next = Infinity;
  readonly steps = 0;
  private readonly idle: Variates;
  private readonly wakings = new TimeHeap();

  constructor(sources: number, idle: Variates) {
    this.idle = idle;
    for (let source = 0; source < sources; source++) this.rest(0);
  }

  advance(): void {
    this.wakings.pop();
    this.next = this.wakings.earliest;
  }

  rest(now: number): void {
    this.wakings.push(now + this.idle.next(), 0);
    this.next = this.wakings.earliest;
  }
}

/** Stations that go on sending while their customers wait (van den Broek 2001, §12.7), until all are present. */
export class GateIntensity implements Intensity {
  private readonly sources: number;
  private readonly ratePerSource: number;
  private readonly excludesServing: boolean;

  constructor(sources: number, ratePerSource: number, excludesServing: boolean) {
    this.sources = sources;
    this.ratePerSource = ratePerSource;
    this.excludesServing = excludesServing;
  }

  of({ present, serving }: Station): number {
    if (present >= this.sources) return 0;
    return this.ratePerSource * (this.sources - (this.excludesServing ? serving : 0));
  }
}
