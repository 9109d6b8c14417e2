import type { Variates } from "../../random/variates.js";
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
    this.advance();
  }

  advance(): void {
    for (; ; this.steps++) {
      const { rate, targets } = this.exits[this.state];
      this.next += this.gaps.next() / rate;
      const target = targets.next() | 0;
      if (target === this.state) return;
      this.state = target;
    }
  }
}
