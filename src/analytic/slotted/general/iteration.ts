/** The stationary distribution by power iteration, for a small capacity and too many phases for dense algebra. */

import { convergenceRate, scaledChange } from "../../../numerics/convergence.js";
import { AndersonHistory } from "../../../numerics/fixed-point.js";
import { SPARSE_COST, SparseMatrix, timesIdentity } from "../../../numerics/markov/sparse.js";
import { addRows, type Matrix, row, zeros } from "../../../numerics/matrix.js";
import { proportions, total } from "../../../numerics/pmf/index.js";
import { OverWorkLimit, type WorkLimit } from "../../../numerics/work-limit.js";
import type { ModelChain } from "./chain.js";
import { type LevelShares, mixClosedClasses } from "./ramaswami.js";

const AGREEMENT = 1e-11;
/** The share of the mass that stays put in each step, so that a periodic chain converges too. */
const LAZINESS = 0.15;
const STEPS_A_ROUND = 16;
/** The rounds from which a run is extrapolated, before it starts afresh. */
const MEMORY = 30;
/** After so many rounds the rate of convergence is judged, however little work they took. */
const PATIENT_ROUNDS = 500;

/**
 * Two runs go side by side, one from the empty system and one from the uniform law, until they agree on every state.
 * A single run can seem to have converged near its start, as it does with servers that rarely fall out of step.
 */
export function solveByIteration(queue: ModelChain, limit: WorkLimit): LevelShares {
  const { chain, tolerance } = queue;
  const size = (chain.top + 1) * chain.phases;
  const what = `iterating its Markov chain of ${size} states`;
  limit.hold((4 * MEMORY + 20) * size + ((chain.top + 1) * queue.source.phases) ** 2, what);
  const slot = new Slot(queue);
  const runs = [new Float64Array(size), new Float64Array(size).fill(1 / size)];
  for (const [level, shares] of chain.start.entries())
    for (const [phase, share] of shares.entries()) runs[0][slot.place(level, phase)] += share;
  for (const run of runs) slot.startServices(run);
  const cost = 2 * (STEPS_A_ROUND * slot.cost + (3 * MEMORY + 60) * size);
  const negligible = (tolerance * 1e-3) / size;
  const accelerators = runs.map(() => new Accelerator(negligible / AGREEMENT));
  for (const gaps: number[] = []; ; ) {
    limit.spend(cost, what);
    for (const [number, run] of runs.entries()) {
      const before = run.slice();
      for (let n = 0; n < STEPS_A_ROUND; n++) slot.step(run);
      accelerators[number].extrapolate(run, before);
    }
    if (scaledChange(runs[1], runs[0], AGREEMENT, negligible) <= 1) break;
    gaps.push(total(runs[0].map((share, state) => Math.abs(share - runs[1][state]))));
    if (isHopeless(gaps, cost, limit)) {
      throw new OverWorkLimit(`its Markov chain of ${size} states converges too slowly for the solver's work limit`);
    }
  }
  const levels = Array.from({ length: chain.top + 1 }, (_, level) =>
    new Float64Array(chain.phases).map((_, phase) => runs[0][slot.place(level, phase)]),
  );
  return {
    levels: mixClosedClasses(chain, [{ weight: 1, levels }]),
    beyond: 0,
    relativeError: 100 * AGREEMENT,
    absoluteError: negligible * size,
  };
}

/**
 * One slot, on a table with a row for each level and source phase, and a column for each configuration and availability
 * state. Service acts within the rows and arrivals between them, which is far cheaper than both at once.
 */
class Slot {
  readonly cost: number;
  private readonly service = new SparseMatrix();
  private readonly boundary = new SparseMatrix();
  private readonly takes: SparseMatrix;
  /** The transposed transition matrix between rows. */
  private readonly arrivals: Matrix;
  private readonly served: Matrix;
  private readonly next: Float64Array;
  private readonly sourcePhases: number;
  private readonly openColumns: number;
  /** The most rows that arrivals can skip. */
  private readonly span: number;

  constructor({ chain, source, servers, serviceSlot, availability }: ModelChain) {
    const { phases } = source;
    const [rows, columns] = [(chain.top + 1) * phases, chain.phases / phases];
    this.sourcePhases = phases;
    this.openColumns = chain.open / phases;
    this.span = source.moves.length * phases;
    this.served = zeros(rows, columns);
    this.next = new Float64Array(rows * columns);
    this.takes = timesIdentity(servers.takes, availability.states);
    serviceSlot.each((from, to, chance) => {
      if (from >= this.openColumns) this.service.add(from, to, chance);
    });
    for (const [level, moves] of chain.boundary.entries()) {
      moves.each((from, to, chance) => this.boundary.add(this.place(0, from), this.place(level, to), chance));
    }
    this.arrivals = zeros(rows);
    for (let level = 0; level <= chain.top; level++) {
      for (const [count, moves] of source.moves.entries()) {
        moves.each((from, to, chance) => {
          row(this.arrivals, Math.min(chain.top, level + count) * phases + to)[level * phases + from] += chance;
        });
      }
    }
    const used = this.arrivals.data.reduce((sum, chance) => sum + Number(chance > 0), 0);
    this.cost =
      columns * (1.2 * used + 6 * rows) +
      SPARSE_COST * (rows * (this.service.size + this.takes.size) + this.boundary.size);
  }

  place(level: number, phase: number): number {
    const { sourcePhases } = this;
    return (level * sourcePhases + (phase % sourcePhases)) * this.served.columns + Math.floor(phase / sourcePhases);
  }

  step(shares: Float64Array): void {
    const { served, next, arrivals, sourcePhases } = this;
    const { rows, columns } = served;
    served.data.fill(0);
    next.fill(0);
    for (let at = 0; at < next.length; at += columns) this.service.addVectorTimes(shares, served.data, at, at);
    for (let to = 0; to < rows; to++) {
      const [from, end] = [Math.max(0, to - this.span), Math.min(rows, to + sourcePhases)];
      addRows(next, to * columns, arrivals.data, to * rows, served, from, end);
    }
    this.boundary.addVectorTimes(shares, next);
    this.startServices(next);
    const moving = (1 - LAZINESS) / total(next);
    for (let state = 0; state < next.length; state++) {
      const share = LAZINESS * shares[state] + moving * next[state];
      shares[state] = share < 1e-150 ? 0 : share;
    }
  }

  /** Free servers take customers. */
  startServices(shares: Float64Array): void {
    const { rows, columns } = this.served;
    for (let from = rows - 1; from >= this.sourcePhases; from--) {
      this.takes.addVectorTimes(shares, shares, from * columns, (from - this.sourcePhases) * columns);
      shares.fill(0, from * columns, from * columns + this.openColumns);
    }
  }
}

/**
 * Anderson (1965) acceleration of a run. Changes are weighed against the square root of each share, the norm in
 * which the slow modes are nearest to orthogonal.
 */
class Accelerator {
  private history = new AndersonHistory();
  private weights: Float64Array = new Float64Array(0);
  private rounds = 0;

  constructor(private readonly floor: number) {}

  /** Moves `run` on to where its last rounds lead. */
  extrapolate(run: Float64Array, before: Float64Array): void {
    if (this.rounds++ % MEMORY === 0) {
      this.history = new AndersonHistory();
      this.weights = run.map((share) => 1 / Math.sqrt(share + this.floor));
    }
    const stride = run.map((share, state) => (share - before[state]) * this.weights[state]);
    const guess = this.history.extrapolate(run.slice(), stride);
    run.set(proportions(guess));
  }
}

function isHopeless(gaps: readonly number[], cost: number, limit: WorkLimit): boolean {
  const done = gaps.length;
  const isEarly = done < 4 || (done < PATIENT_ROUNDS && done * cost < limit.remaining / 12);
  if (isEarly || gaps[done - 1] < AGREEMENT) return false;
  return !(convergenceRate(gaps) * limit.remaining > cost * Math.log(gaps[done - 1] / AGREEMENT));
}
