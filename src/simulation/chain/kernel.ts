import type { ChainModel } from "../../scenario/model/model.js";
import type { Kernel } from "../kernel.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";
import type { Recorder } from "../recorders/recorder.js";

/** How long the chain stays in a state, and where it goes then. */
export interface StateExit {
  readonly sojourns: Variates;
  readonly targets: Variates;
}

export function leavingRate(row: readonly number[], state: number): number {
  return row.reduce((sum, entry, to) => (to === state ? sum : sum + entry), 0);
}

/** The exit from each state, or undefined for an absorbing state. A sojourn of many steps is drawn in one go. */
export function stateExits({ matrix, time }: ChainModel, streams: Streams): (StateExit | undefined)[] {
  return matrix.map((row, state) => {
    const rate = leavingRate(row, state);
    if (rate === 0) return undefined;
    const source = `stay ${state}`;
    return {
      sojourns:
        time === "steps"
          ? streams.trials(source, rate)
          : streams.variates(source, { dist: "exponential", mean: 1 / rate }),
      targets: streams.choices(`target ${state}`, row.with(state, 0)),
    };
  });
}

/** One path of a plain Markov chain. Its state stands in for the number present. */
export class ChainKernel implements Kernel {
  present = 0;
  upcoming = Infinity;
  readonly unfinished = 0;
  /** There are no customers; jumps are counted in their place. */
  customers = 0;
  private readonly exits: readonly (StateExit | undefined)[];
  private readonly state: Recorder | undefined;
  private now = 0;
  private isMeasuring = false;

  constructor(exits: readonly (StateExit | undefined)[], start: number, state: Recorder | undefined) {
    this.exits = exits;
    this.state = state;
    this.enter(start);
  }

  get effort(): number {
    return this.customers;
  }

  advance(until: number): void {
    while (this.upcoming <= until) {
      this.passTime(this.upcoming);
      this.enter((this.exits[this.present] as StateExit).targets.next() | 0);
      this.customers++;
    }
    this.passTime(until);
  }

  startMeasuring(): void {
    this.isMeasuring = true;
  }

  stopMeasuring(): void {
    this.isMeasuring = false;
  }

  private enter(state: number): void {
    this.present = state;
    this.upcoming = this.now + (this.exits[state]?.sojourns.next() ?? Infinity);
  }

  private passTime(time: number): void {
    if (this.isMeasuring) this.state?.add(this.present, time - this.now);
    this.now = time;
  }
}
