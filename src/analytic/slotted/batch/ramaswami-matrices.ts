/**
 * The matrices of Ramaswami's recursion for the workload chain. A closed batch draws its service time at once, so the
 * workload ahead of the open batch falls by one in each slot and jumps when a batch closes.
 */
import { addRows, largest, type Matrix, multiply, row, rowSums, zeros } from "../../../numerics/matrix.js";
import { convolve, mixPairs, tails, total, trim } from "../../../numerics/pmf/index.js";
import type { FullBatchWalk } from "./full-batch-walk.js";
import { CALL_COST, endOf, WHAT } from "./joint-pmf.js";
import { type BatchStation, CUT_OFF } from "./station.js";

/** How batches close. Only the fullest open batches, the entries from `edge` on, can close within one slot. */
export interface Closings {
  readonly edge: number;
  /** From each of those entries: the customers beyond the first closed batch, and the phase. */
  readonly overflow: Matrix;
}

export function closingsOf({ slot, width, phases, limit }: BatchStation): Closings {
  const columns = Math.max(phases, endOf(slot) - phases);
  const rows = Math.min(width, columns);
  limit.hold(4 * rows * columns, WHAT);
  const overflow = zeros(rows, columns);
  for (let at = width - rows; at < width; at++) {
    row(overflow, at - width + rows).set(slot[at % phases].masses.subarray(width - at + (at % phases)));
  }
  return { edge: width - rows, overflow };
}

/**
 * The matrix of rise i has a row for every entry from `edge` on. It gives the probability that a batch closes in the
 * next slot, and the open batch when the workload first returns to at most i higher. Each is made when first needed.
 */
export class RamaswamiMatrices {
  /** By rise: a bound on the row sums. */
  readonly influence: Float64Array;
  /** The matrices from the highest rise down to 0, so that one pass over the levels meets them in order. */
  private readonly stack: Matrix;
  /** The columns of `stack` from `edge` on. */
  private readonly closingStack: Matrix;
  /** If the service time is memoryless, each further matrix is this times the one before, and is not kept. */
  private readonly ratio: number;
  /** By extra batches closed, phase and rise: the same from an empty open batch, given those closings. */
  private readonly passing: Float64Array[][][];
  private made = 0;

  constructor(
    private readonly station: BatchStation,
    private readonly walk: FullBatchWalk,
    private readonly closings: Closings,
  ) {
    const { width, phases, slot, limit } = station;
    const { rows } = closings.overflow;
    const closed = closedTimes(station, closings.overflow);
    this.influence = mixPairs(closed.map(({ time, chance }) => [tails(time).subarray(0, -1), chance]));
    const { spec } = station.service(station.max);
    const isMemoryless = spec.dist === "geometric" && closed.length === 1;
    this.ratio = isMemoryless ? spec.mean / (1 + spec.mean) : 0;
    const rises = Math.min(this.influence.length, isMemoryless ? Math.max(2, spec.shift ?? 0) : Infinity);
    const passing = total(closed.map(({ time }) => time.length)) * phases * (width + endOf(slot) + 30);
    limit.hold(rises * rows * (width + rows) + passing, WHAT);
    this.stack = zeros(rises * rows, width);
    this.closingStack = zeros(rises * rows, rows);
    this.passing = closed.map(({ time }) => slot.map((_, phase) => this.firstPassages(time, phase)));
  }

  /** The rows of the matrix for a rise of 0. */
  returns(): Float64Array[] {
    const { rows } = this.closings.overflow;
    this.reach(0);
    return Array.from({ length: rows }, (_, at) => row(this.stack, this.stack.rows - rows + at));
  }

  /** Adds the open batches that the closings at all levels up to `level` send to it. */
  addAll(onto: Float64Array, closers: Float64Array, level: number): void {
    this.add(onto, closers, level, this.stack, this.stack.rows);
  }

  /** The same from the levels below only, and to the entries from `edge` on. */
  addClosing(onto: Float64Array, closers: Float64Array, level: number): void {
    this.add(onto, closers, level, this.closingStack, this.stack.rows - this.closings.overflow.rows);
  }

  private add(onto: Float64Array, closers: Float64Array, level: number, stack: Matrix, end: number): void {
    const { rows } = this.closings.overflow;
    const offset = (level + 1) * rows - stack.rows;
    const first = Math.max(0, -offset);
    this.reach(level);
    this.station.limit.spend(addRows(onto, 0, closers, offset, stack, first, end) + CALL_COST, WHAT);
    if (this.ratio === 0 || offset <= 0) return;
    const older = Math.min(offset / rows, this.influence.length);
    const weights = new Float64Array(rows);
    this.station.limit.spend(rows * (older + stack.columns), WHAT);
    for (let lag = 1, factor = this.ratio; lag <= older; lag++, factor *= this.ratio) {
      for (let at = 0, from = offset - lag * rows; at < rows; at++) weights[at] += factor * closers[from + at];
    }
    addRows(onto, 0, weights, 0, stack, 0, rows);
  }

  /** Makes the matrices up to this rise. */
  private reach(rise: number): void {
    for (; this.made <= rise && this.made * this.closings.overflow.rows < this.stack.rows; this.made++) {
      const { edge, overflow } = this.closings;
      const matrix = multiply(overflow, this.byOverflow(this.made), this.station.limit);
      const first = this.stack.rows - (this.made + 1) * overflow.rows;
      this.stack.data.set(matrix.data, first * matrix.columns);
      for (let at = 0; at < overflow.rows; at++) row(this.closingStack, first + at).set(row(matrix, at).subarray(edge));
    }
  }

  private firstPassages(time: Float64Array, phase: number): Float64Array[] {
    const byRise = new Array<Float64Array>(time.length - 1);
    for (let rise = time.length - 2; rise >= 0; rise--) {
      const above = byRise[rise + 1];
      byRise[rise] = above ? this.walk.afterSlot(above) : new Float64Array(this.station.width);
      byRise[rise][phase] += time[rise + 1];
    }
    return byRise;
  }

  /** It does not matter in which order extra work and extra customers are worked off. */
  private byOverflow(rise: number): Matrix {
    const { width, phases, limit } = this.station;
    const laws = zeros(this.closings.overflow.columns, width);
    limit.spend(laws.rows * (width * (phases + 1) + 150), WHAT);
    for (let at = 0; at < laws.rows; at++) {
      const fromEmpty = this.passing[Math.floor(at / width)][at % phases][rise];
      if (!fromEmpty) continue;
      if (at % width < phases) row(laws, at).set(fromEmpty);
      else this.walk.withOneMore(row(laws, at - phases), row(laws, at));
    }
    return laws;
  }
}

/** For 1, 2, ... batches that close in one slot: a bound on the chance, and the truncated pmf of their total time. */
function closedTimes(
  { width, max, service, limit }: BatchStation,
  overflow: Matrix,
): { chance: number; time: Float64Array }[] {
  const one = service(max).pmf();
  const closed = [{ chance: largest(rowSums(overflow)), time: one }];
  for (let from = width; from < overflow.columns; from += width) {
    const chance = largest(new Float64Array(overflow.rows).map((_, at) => total(row(overflow, at).subarray(from))));
    const time = convolve(closed[closed.length - 1].time, one, limit);
    closed.push({ chance, time: trim(time, Math.min(1e-3, CUT_OFF / chance / 1e3)) });
  }
  return closed;
}
