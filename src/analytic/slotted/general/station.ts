/**
 * The servers as a chain of configurations. Customers are taken from the queue one at a time, in steps that last no
 * time, so that the queue never falls by more than one. A batch is gathered in the same way, and `held` until it starts.
 */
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
} from "./crowd.js";
import { durationOf, type Entry, OVER, type Phase } from "./duration.js";
import { Moves } from "./moves.js";

/** The phases of one service, for every size that it can have. */
export interface Service {
  readonly servers: number;
  /** The most customers in one service. */
  readonly largest: number;
  readonly phases: readonly Phase[];
  /** By phase: the customers being served. */
  readonly sizes: readonly number[];
  /** By size. */
  readonly entries: readonly (readonly Entry[])[];
  /** By size: the chance that a free server starts when just so many wait. */
  readonly eagerness: readonly number[];
  readonly cut: number;
}

export interface Configuration {
  readonly crowd: Crowd;
  /** Customers who still wait, but at the head of the queue, for their batch to fill. */
  readonly held: number;
}

export interface Station {
  readonly service: Service;
  /** The first is the empty one. */
  readonly configurations: readonly Configuration[];
  /** The number of configurations with a free server. They come first. */
  readonly open: number;
  /** From an open configuration: one more customer is taken. */
  readonly takes: Moves;
  /** From an open configuration: nobody is left to take, and each free server decides whether to start. */
  readonly decisions: Moves;
  /** A slot in which the line is up. */
  readonly progress: Moves;
}

export function serviceOf({ count, time, batch }: SlottedModel["server"], cutOff: number): Service {
  const { max = 1, threshold = 1, startProbability = 0, timeout } = batch ?? {};
  const least = timeout === 0 ? Math.min(1, threshold) : threshold;
  const eagerness = Array.from({ length: max + 1 }, (_, size) =>
    size >= least ? 1 : denoise(evaluate(startProbability, () => size)),
  );
  const phases: Phase[] = [];
  const sizes: number[] = [];
  let cut = 0;
  const entries = eagerness.map((chance, size): Entry[] => {
    if (chance === 0) return [];
    const duration = durationOf(specAt(time, { n: size }), cutOff);
    const offset = phases.length;
    for (const phase of duration.phases) {
      phases.push({ ...phase, next: phase.next === OVER ? OVER : phase.next + offset });
      sizes.push(size);
    }
    cut = Math.max(cut, duration.cut);
    return duration.entries.map(([phase, entering]) => [phase + offset, entering]);
  });
  return { servers: count, largest: max, phases, sizes, entries, eagerness, cut };
}

/** The numbers of open and of full configurations, without listing them. */
export function countConfigurations({ servers, largest, phases }: Service): { open: number; full: number } {
  return { open: countCrowds(servers - 1, phases.length + 1) * largest, full: countCrowds(servers, phases.length) };
}

export function stationOf(service: Service): Station {
  const { servers, largest, phases, entries } = service;
  const configurations: Configuration[] = [];
  const numbers = new Map<string, number>();
  for (let busy = 0; busy <= servers; busy++) {
    for (const crowd of crowdsOf(busy, phases.length)) {
      numbers.set(keyOf(crowd), configurations.length);
      for (let held = 0; held < (busy < servers ? largest : 1); held++) configurations.push({ crowd, held });
    }
  }
  const numberOf = (key: string): number => numbers.get(key) as number;
  const { open } = countConfigurations(service);
  const [takes, decisions, progress] = [new Moves(), new Moves(), new Moves()];
  for (const [from, { crowd, held }] of configurations.entries()) {
    for (const [key, { chance }] of advanced(crowd, phases)) progress.add(from, numberOf(key) + held, chance);
    if (from >= open) continue;
    if (held + 1 < largest) takes.add(from, from + 1, 1);
    else for (const [phase, chance] of entries[largest]) takes.add(from, numberOf(keyOf(joined(crowd, phase))), chance);
    const { started, refused } = decide(crowd, held, service);
    decisions.add(from, from, refused);
    for (const [key, { chance }] of started) decisions.add(from, numberOf(key), chance);
  }
  return { service, configurations, open, takes, decisions, progress };
}

/** Each free server in turn: the first to start takes all who are held, and those after it can only start empty. */
function decide(
  crowd: Crowd,
  held: number,
  { servers, entries, eagerness }: Service,
): { started: Crowds; refused: number } {
  let started: Crowds = new Map();
  let refused = 1;
  if (eagerness[held] === 0) return { started, refused };
  for (let free = servers - headcount(crowd); free > 0; free--) {
    const next: Crowds = new Map();
    const blend = (law: Crowds, weight: number): void => {
      for (const outcome of law.values()) include(next, outcome.crowd, weight * outcome.chance);
    };
    blend(started, 1 - eagerness[0]);
    blend(reinforced(started, entries[0]), eagerness[0]);
    blend(reinforced(surely(crowd), entries[held]), refused * eagerness[held]);
    refused *= 1 - eagerness[held];
    started = next;
  }
  return { started, refused };
}
