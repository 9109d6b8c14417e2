import type { Variates } from "../../random/variates.js";
import type { EventClock, OriginMove } from "../time/clock.js";
import type { EventArrivalSource } from "./source.js";

/** The ways out of one state: an arrival, or a switch to another state. */
export interface Exits {
  /** The total rate of leaving, per unit of time. */
  readonly rate: number;
  /** Draws the next state. The state itself stands for an arrival. */
  readonly targets: Variates;
}

/** A Markov-modulated Poisson process, which starts in state 0. */
export class ModulatedSource implements EventArrivalSource {
  next = 0;
  steps = 0;
  private readonly exits: readonly Exits[];
  /** Exponential gaps of mean 1. */
  private readonly gaps: Variates;
  private state = 0;

  constructor(exits: readonly Exits[], gaps: Variates) {
    this.exits = exits;
    this.gaps = gaps;
    this.next = this.gap();
  }

  advance(clock: EventClock): void {
    this.next = clock.after(this.gap());
  }

  originMoved(move: OriginMove): void {
    this.next = move.of(this.next);
  }

  private gap(): number {
    for (let gap = 0; ; this.steps++) {
      const { rate, targets } = this.exits[this.state];
      gap += this.gaps.next() / rate;
      const target = targets.next() | 0;
      if (target === this.state) return gap;
      this.state = target;
    }
  }
}
