/** Lists the outcomes of a procedure that makes random choices, by running it once for each sequence of them. */
import type { Weighted } from "../../../numerics/markov/state-space.js";

/** Chance can repeat a step without end. So a run is dropped once it is as unlikely as this, after so many choices. */
export const LEAST_CHANCE = 1e-22;
const FEW_CHOICES = 20;
const DROPPED = Symbol("dropped");

export class Choices {
  /** Whether anything was ever left out as too unlikely. */
  hasDropped = false;
  /** By choice: the option that this run takes, and the number of options. */
  private readonly taken: number[] = [];
  private readonly options: number[] = [];
  /** The choices that this run has made, and their probability. */
  private made = 0;
  private chance = 1;

  /** Visits each result of `run` with its probability. */
  each<T>(run: () => T, visit: (result: T, chance: number) => void): void {
    const { taken, options } = this;
    do {
      this.chance = 1;
      this.made = 0;
      try {
        const result = run();
        visit(result, this.chance);
      } catch (error) {
        if (error !== DROPPED) throw error;
        this.hasDropped = true;
      }
      while (taken.length > 0 && ++taken[taken.length - 1] === options[taken.length - 1]) taken.pop();
    } while (taken.length > 0);
  }

  /** The chances must be above 0. */
  among<T>(options: readonly Weighted<T>[]): T {
    if (options.length === 1) return options[0][0];
    if (this.made >= FEW_CHOICES && this.chance < LEAST_CHANCE) throw DROPPED;
    this.options[this.made] = options.length;
    this.taken[this.made] ??= 0;
    const [option, chance] = options[this.taken[this.made++]];
    this.chance *= chance;
    return option;
  }

  /** Pass the chance of `no` where it is known better than by subtraction. */
  happens(yes: number, no = 1 - yes): boolean {
    if (yes <= 0 || no <= 0) return yes > 0;
    return this.among([
      [true, yes],
      [false, no],
    ]);
  }
}
