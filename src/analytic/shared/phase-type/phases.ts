/**
 * Phase-type distributions (Neuts 1981) in the form that the Markov-chain solvers share, for discrete and continuous
 * time. Each phase has a single successor, which suffices for mixtures of sums of geometric or exponential times.
 */
import type { PhaseType } from "../../../distributions/index.js";
import type { Weighted } from "../../../numerics/markov/state-space.js";

/** The phase of a time that has ended. */
export const ABSORBED = -1;

export interface Phase {
  /** The probability per slot, or the rate, of leaving for `next`. */
  readonly leaves: number;
  /** In discrete time, 1 - `leaves` computed without subtraction. In continuous time, 0. */
  readonly stays: number;
  readonly next: number;
}

export interface PhaseLaw {
  readonly phases: readonly Phase[];
  /** The distribution of the first phase. A time of 0 starts as `ABSORBED`. */
  readonly initial: readonly Weighted<number>[];
}

export function continuousPhaseType(stages: PhaseType): PhaseLaw {
  return {
    phases: stages.map(({ rate, last }, n) => ({ leaves: rate, stays: 0, next: last ? ABSORBED : n + 1 })),
    initial: stages.flatMap(({ start }, n): Weighted<number>[] => (start > 0 ? [[n, start]] : [])),
  };
}

/** In discrete time: the distribution of the phase one slot later, times `weight`. */
export function phaseAfterSlot(phases: readonly Phase[], phase: number, weight = 1): Weighted<number>[] {
  if (phase === ABSORBED) return [[ABSORBED, weight]];
  const { stays, leaves, next } = phases[phase];
  const leaving: Weighted<number> = [next, weight * leaves];
  return stays > 0 ? [[phase, weight * stays], leaving] : [leaving];
}

/** The phases of several times under one numbering, such as the service times of batches of every size. */
export class PhaseTable {
  readonly phases: Phase[] = [];
  /** By phase: the number of customers that a server in it holds. */
  readonly sizes: number[] = [];

  /** Adds a time that leads to `end`, and returns its initial distribution in the table's numbering. */
  append({ phases, initial }: PhaseLaw, size: number, end = ABSORBED): Weighted<number>[] {
    const offset = this.phases.length;
    const renumbered = (phase: number): number => (phase === ABSORBED ? end : phase + offset);
    for (const phase of phases) {
      this.phases.push({ ...phase, next: renumbered(phase.next) });
      this.sizes.push(size);
    }
    return initial.map(([phase, chance]) => [renumbered(phase), chance]);
  }
}
