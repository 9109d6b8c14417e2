import type { Variates } from "../../random/variates.js";
import type { EventList } from "../event-list.js";
import type { ArrivalSchedule, EventArrivalSource } from "./source.js";

/** The ways out of one state: an arrival, or a switch to another state. */
export interface Exits {
  /** The total rate of leaving, per unit of time. */
  readonly rate: number;
  /** Draws the next state. The state itself stands for an arrival. */
  readonly targets: Variates;
}

/** A Markov-modulated Poisson process, which starts in state 0. */
export class ModulatedSource implements EventArrivalSource {
  private readonly exits: readonly Exits[];
  /** Exponential gaps of mean 1. */
  private readonly gaps: Pick<Variates, "next">;
  private state = 0;

  constructor(exits: readonly Exits[], gaps: Pick<Variates, "next">) {
    this.exits = exits;
    this.gaps = gaps;
  }

  begin(schedule: ArrivalSchedule): void {
    this.advance(schedule);
  }

  advance(schedule: ArrivalSchedule): void {
    schedule.after(this.gap(schedule.events));
  }

  /** Each switch counts as an event, since there may be many more of them than arrivals. */
  private gap(events: EventList): number {
    for (let gap = 0; ; events.otherEvents++) {
      const { rate, targets } = this.exits[this.state];
      gap += this.gaps.next() / rate;
      const target = targets.next() | 0;
      if (target === this.state) return gap;
      this.state = target;
    }
  }
}
