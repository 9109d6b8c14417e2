/**
 * The states of the servers, called configurations, and the moves between them. Customers are taken from the queue one
 * at a time, in steps that last no time, so that the chain is skip-free downwards. A batch is gathered in the same way.
 */

import { SparseMatrix } from "../../../numerics/markov/sparse.js";
import type { Weighted } from "../../../numerics/markov/state-space.js";
import { denoise, evaluate } from "../../../scenario/expression/formula.js";
import { common } from "../../../scenario/model/classes.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import {
  allCounts,
  countWeights,
  numberOfCounts,
  type PhaseCounts,
  withOneMore,
} from "../../shared/phase-type/counts.js";
import { discretePhaseType } from "../../shared/phase-type/discrete.js";
import { PhaseTable } from "../../shared/phase-type/phases.js";

/** The service time as a phase-type distribution, for every size that a batch can have. */
export class ServicePhases extends PhaseTable {
  readonly servers: number;
  /** The most customers in one service. */
  readonly largest: number;
  /** By size: the distribution of the first phase. */
  readonly initial: readonly (readonly Weighted<number>[])[];
  /** By size: the probability that a free server starts when just so many wait. */
  readonly startProbability: number[];
  /** A bound on the probability that a service time is truncated. */
  cut = 0;

  constructor({ count, time, batch }: SlottedModel["server"], cutOff: number) {
    super();
    const { max = 1, threshold = 1, startProbability = 0, timeout } = batch ?? {};
    const least = timeout === 0 ? Math.min(1, threshold) : threshold;
    this.servers = count;
    this.largest = max;
    this.startProbability = Array.from({ length: max + 1 }, (_, size) =>
      size >= least ? 1 : denoise(evaluate(startProbability, () => size)),
    );
    this.initial = this.startProbability.map((chance, size) => {
      if (chance === 0) return [];
      const law = discretePhaseType(specAt(common(time), { n: size }), cutOff);
      this.cut = Math.max(this.cut, law.cut);
      return this.append(law, size);
    });
  }
}

interface Configuration {
  readonly busy: PhaseCounts;
  /** Customers who have been taken for a batch that has not started. They still count as waiting. */
  readonly held: number;
}

export interface ServerConfigurations {
  /** The first is the empty one. */
  readonly configurations: readonly Configuration[];
  /** The number of open configurations, which are those with a free server. They come first. */
  readonly open: number;
  /** From an open configuration: one more customer is taken. */
  readonly takes: SparseMatrix;
  /** From an open configuration: nobody is left to take, and each free server decides whether to start. */
  readonly decisions: SparseMatrix;
  /** A slot in which the servers are up. */
  readonly progress: SparseMatrix;
}

/** The numbers of open and of full configurations, without listing them. */
export function countConfigurations({ servers, largest, phases }: ServicePhases): { open: number; full: number } {
  return {
    open: numberOfCounts(servers - 1, phases.length + 1) * largest,
    full: numberOfCounts(servers, phases.length),
  };
}

export function serverConfigurations(service: ServicePhases): ServerConfigurations {
  const { servers, largest, initial } = service;
  const configurations: Configuration[] = [];
  const numbers = new Map<string, number>();
  for (let count = 0; count <= servers; count++) {
    for (const busy of allCounts(service, count)) {
      numbers.set(busy.key, configurations.length);
      for (let held = 0; held < (count < servers ? largest : 1); held++) configurations.push({ busy, held });
    }
  }
  const numberOf = ({ key }: PhaseCounts): number => numbers.get(key) as number;
  const { open } = countConfigurations(service);
  const [takes, decisions, progress] = [new SparseMatrix(), new SparseMatrix(), new SparseMatrix()];
  for (const [from, { busy, held }] of configurations.entries()) {
    for (const [next, chance] of busy.afterSlot()) progress.add(from, numberOf(next) + held, chance);
    if (from >= open) continue;
    if (held + 1 < largest) takes.add(from, from + 1, 1);
    else for (const [phase, chance] of initial[largest]) takes.add(from, numberOf(busy.plus(phase)), chance);
    decisions.add(from, from, (1 - service.startProbability[held]) ** (servers - busy.total));
    for (const [next, chance] of afterStarts(busy, held, service)) decisions.add(from, numberOf(next), chance);
  }
  return { configurations, open, takes, decisions, progress };
}

/** The free servers decide in turn. The first to start takes all who are held, so the later ones can only start empty. */
function afterStarts(busy: PhaseCounts, held: number, service: ServicePhases): Weighted<PhaseCounts>[] {
  const { servers, initial, startProbability: starts } = service;
  let started: Weighted<PhaseCounts>[] = [];
  for (let declined = 0; starts[held] > 0 && declined < servers - busy.total; declined++) {
    started = countWeights()
      .addAll(started, 1 - starts[0])
      .addAll(withOneMore(started, initial[0]), starts[0])
      .addAll(withOneMore([[busy, 1]], initial[held]), (1 - starts[held]) ** declined * starts[held])
      .list();
  }
  return started;
}
