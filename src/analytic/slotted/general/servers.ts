/**
 * The servers as a chain of configurations. Customers are taken from the queue one at a time, in steps that last no
 * time, so that the queue never falls by more than one. A batch is gathered in the same way, and `held` until it starts.
 */

import { SparseMatrix } from "../../../numerics/markov/sparse.js";
import { denoise, evaluate } from "../../../scenario/expression/formula.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import {
  advanced,
  type Crowd,
  type Crowds,
  countCrowds,
  crowdsOf,
  headcount,
  include,
  joined,
  keyOf,
  reinforced,
  surely,
} from "../../shared/phase-type/counts.js";
import { ABSORBED, discretePhaseType, type Entry, type Phase } from "../../shared/phase-type/discrete.js";

/** The phases of one service, for every size that it can have. */
export interface ServicePhases {
  readonly servers: number;
  /** The most customers in one service. */
  readonly largest: number;
  readonly phases: readonly Phase[];
  /** By phase: the customers being served. */
  readonly sizes: readonly number[];
  /** By size. */
  readonly initial: readonly (readonly Entry[])[];
  /** By size: the chance that a free server starts when just so many wait. */
  readonly startProbability: readonly number[];
  readonly cut: number;
}

export interface ServerConfiguration {
  readonly busy: Crowd;
  /** Customers who still wait, but at the head of the queue, for their batch to fill. */
  readonly held: number;
}

export interface ServerConfigurations {
  readonly service: ServicePhases;
  /** The first is the empty one. */
  readonly configurations: readonly ServerConfiguration[];
  /** The number of configurations with a free server. They come first. */
  readonly open: number;
  /** From an open configuration: one more customer is taken. */
  readonly takes: SparseMatrix;
  /** From an open configuration: nobody is left to take, and each free server decides whether to start. */
  readonly decisions: SparseMatrix;
  /** A slot in which the line is up. */
  readonly progress: SparseMatrix;
}

export function servicePhasesOf({ count, time, batch }: SlottedModel["server"], cutOff: number): ServicePhases {
  const { max = 1, threshold = 1, startProbability: formula = 0, timeout } = batch ?? {};
  const least = timeout === 0 ? Math.min(1, threshold) : threshold;
  const startProbability = Array.from({ length: max + 1 }, (_, size) =>
    size >= least ? 1 : denoise(evaluate(formula, () => size)),
  );
  const phases: Phase[] = [];
  const sizes: number[] = [];
  let cut = 0;
  const initial = startProbability.map((chance, size): Entry[] => {
    if (chance === 0) return [];
    const duration = discretePhaseType(specAt(time, { n: size }), cutOff);
    const offset = phases.length;
    for (const phase of duration.phases) {
      phases.push({ ...phase, next: phase.next === ABSORBED ? ABSORBED : phase.next + offset });
      sizes.push(size);
    }
    cut = Math.max(cut, duration.cut);
    return duration.initial.map(([phase, entering]) => [phase + offset, entering]);
  });
  return { servers: count, largest: max, phases, sizes, initial, startProbability, cut };
}

/** The numbers of open and of full configurations, without listing them. */
export function countConfigurations({ servers, largest, phases }: ServicePhases): { open: number; full: number } {
  return { open: countCrowds(servers - 1, phases.length + 1) * largest, full: countCrowds(servers, phases.length) };
}

export function serverConfigurations(service: ServicePhases): ServerConfigurations {
  const { servers, largest, phases, initial } = service;
  const configurations: ServerConfiguration[] = [];
  const numbers = new Map<string, number>();
  for (let count = 0; count <= servers; count++) {
    for (const busy of crowdsOf(count, phases.length)) {
      numbers.set(keyOf(busy), configurations.length);
      for (let held = 0; held < (count < servers ? largest : 1); held++) configurations.push({ busy, held });
    }
  }
  const numberOf = (key: string): number => numbers.get(key) as number;
  const { open } = countConfigurations(service);
  const [takes, decisions, progress] = [new SparseMatrix(), new SparseMatrix(), new SparseMatrix()];
  for (const [from, { busy, held }] of configurations.entries()) {
    for (const [key, { chance }] of advanced(busy, phases)) progress.add(from, numberOf(key) + held, chance);
    if (from >= open) continue;
    if (held + 1 < largest) takes.add(from, from + 1, 1);
    else for (const [phase, chance] of initial[largest]) takes.add(from, numberOf(keyOf(joined(busy, phase))), chance);
    const { started, refused } = decide(busy, held, service);
    decisions.add(from, from, refused);
    for (const [key, { chance }] of started) decisions.add(from, numberOf(key), chance);
  }
  return { service, configurations, open, takes, decisions, progress };
}

/** Each free server in turn: the first to start takes all who are held, and those after it can only start empty. */
function decide(
  busy: Crowd,
  held: number,
  { servers, initial, startProbability }: ServicePhases,
): { started: Crowds; refused: number } {
  let started: Crowds = new Map();
  let refused = 1;
  if (startProbability[held] === 0) return { started, refused };
  for (let free = servers - headcount(busy); free > 0; free--) {
    const next: Crowds = new Map();
    const blend = (law: Crowds, weight: number): void => {
      for (const outcome of law.values()) include(next, outcome.crowd, weight * outcome.chance);
    };
    blend(started, 1 - startProbability[0]);
    blend(reinforced(started, initial[0]), startProbability[0]);
    blend(reinforced(surely(busy), initial[held]), refused * startProbability[held]);
    refused *= 1 - startProbability[held];
    started = next;
  }
  return { started, refused };
}
