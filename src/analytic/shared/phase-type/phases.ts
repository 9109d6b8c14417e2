/** Phase-type distributions (Neuts 1981) in the form that the Markov-chain solvers share. */
import type { PhaseType } from "../../../distributions/index.js";
import type { Weighted } from "../../../numerics/markov/state-space.js";

/** The phase of a time that has ended. */
export const ABSORBED = -1;

/** A phase in discrete time. A single successor suffices for mixtures of sums of geometric times. */
export interface Phase {
  /** The probability per slot of leaving for `next`. */
  readonly leaves: number;
  /** 1 - `leaves`, computed without subtraction. */
  readonly stays: number;
  readonly next: number;
}

/** A phase in continuous time. */
export interface ContinuousPhase {
  /** The total rate of `moves`. */
  readonly leaves: number;
  /** The phases that may follow, each with its rate. They may be earlier ones, or `ABSORBED`. */
  readonly moves: readonly Weighted<number>[];
}

export type AnyPhase = Phase | ContinuousPhase;

export interface PhaseLaw<P extends AnyPhase = Phase> {
  readonly phases: readonly P[];
  /** The distribution of the first phase. A time of 0 starts as `ABSORBED`. */
  readonly initial: readonly Weighted<number>[];
}

export function continuousPhaseType(stages: PhaseType): PhaseLaw<ContinuousPhase> {
  return {
    phases: stages.map(({ rate, exit, moves }) => ({
      leaves: rate,
      moves: exit > 0 ? [...moves, [ABSORBED, exit]] : moves,
    })),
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
export class PhaseTable<P extends AnyPhase = Phase> {
  readonly phases: P[] = [];
  /** By phase: the number of customers that a server in it holds. */
  readonly sizes: number[] = [];

  /** Adds a time that leads to `end`, and returns its initial distribution in the table's numbering. */
  append({ phases, initial }: PhaseLaw<P>, size: number, end = ABSORBED): Weighted<number>[] {
    const offset = this.phases.length;
    const renumbered = (phase: number): number => (phase === ABSORBED ? end : phase + offset);
    for (const phase of phases) {
      const successors =
        "next" in phase
          ? { next: renumbered(phase.next) }
          : { moves: phase.moves.map(([to, rate]) => [renumbered(to), rate]) };
      this.phases.push({ ...phase, ...successors });
      this.sizes.push(size);
    }
    return initial.map(([phase, chance]) => [renumbered(phase), chance]);
  }
}
