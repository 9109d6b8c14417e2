import { type Start, startingLaw } from "../markov/gth.js";
import { addScaled, type Matrix, rowSums, submatrix, sumOf, zeros } from "../matrix.js";
import { Unsolved } from "../work-limit.js";

/** A chain in discrete time on (level, phase) that goes down by at most one level a step (Neuts 1989). */
export interface Mg1Chain {
  /** Above level 0, `blocks[k]` moves k - 1 levels up: [0] goes down, [1] stays. Their sum is stochastic. */
  readonly blocks: readonly Matrix[];
  /** From level 0, `boundary[k]` moves to level k. Level 0 may have states of its own, in any number. */
  readonly boundary: readonly Matrix[];
  /** From level 1 to level 0, with the row sums of `blocks[0]`, which is the default. */
  readonly down?: Matrix;
  /** Where in level 0 the chain begins; default state 0. It matters if the chain is reducible. */
  readonly start?: Start;
}

/** The part of a chain that can be reached, and the numbers that its states have in the whole. */
export interface Reachable extends Required<Mg1Chain> {
  readonly boundaryStates: readonly number[];
  readonly phases: readonly number[];
}

/** Elimination never reads a diagonal, so a row that lacks mass would otherwise pass unnoticed. */
const ROW_TOLERANCE = 1e-9;

/** Checks the chain, and drops the phases that it never enters, which need not be stable. */
export function reachablePart({ blocks, boundary, down = blocks[0], start = 0 }: Mg1Chain): Reachable {
  const [edge, size] = [boundary[0].rows, blocks[0].rows];
  const rising = boundary.length > 1 ? boundary.slice(1) : [zeros(edge, size)];
  requireShape(blocks, size, size);
  requireShape([boundary[0]], edge, edge);
  requireShape(rising, edge, size);
  requireShape([down], size, edge);
  const [within, entering] = [sumOf(blocks), sumOf(rising)];
  const law = new Float64Array(edge);
  law.set(startingLaw(start));
  const boundaryStates = new Set([...law.keys()].filter((state) => law[state] > 0));
  const phases = new Set<number>();
  for (let known = 0; known < boundaryStates.size + phases.size; ) {
    known = boundaryStates.size + phases.size;
    spread(boundary[0], boundaryStates, boundaryStates);
    spread(entering, boundaryStates, phases);
    spread(within, phases, phases);
    spread(down, phases, boundaryStates);
  }
  const [low, high] = [boundaryStates, phases].map((states) => [...states].sort((a, b) => a - b));
  requireStochastic([within], high);
  requireStochastic([down, ...blocks.slice(1)], high);
  requireStochastic([boundary[0], entering], low);
  return {
    blocks: [...blocks, ...(blocks.length > 1 ? [] : [zeros(size)])].map((block) => restrict(block, high, high)),
    boundary: [restrict(boundary[0], low, low), ...rising.map((block) => restrict(block, low, high))],
    down: restrict(down, high, low),
    start: low.map((state) => law[state]),
    boundaryStates: low,
    phases: high,
  };
}

function restrict(block: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  return rows.length === block.rows && columns.length === block.columns ? block : submatrix(block, rows, columns);
}

function spread({ columns, data }: Matrix, from: Set<number>, to: Set<number>): void {
  for (const i of from) for (let j = 0; j < columns; j++) if (data[i * columns + j] > 0) to.add(j);
}

function requireShape(blocks: readonly Matrix[], rows: number, columns: number): void {
  const wrong = blocks.find((block) => block.rows !== rows || block.columns !== columns);
  if (wrong) throw new RangeError(`a block must be ${rows} by ${columns}; got ${wrong.rows} by ${wrong.columns}`);
}

function requireStochastic(blocks: readonly Matrix[], states: readonly number[]): void {
  const sums = new Float64Array(blocks[0].rows);
  for (const block of blocks) addScaled(sums, rowSums(block));
  const wrong = states.find((state) => !(Math.abs(sums[state] - 1) <= ROW_TOLERANCE));
  if (wrong !== undefined) throw new Unsolved(`the moves from phase ${wrong} of a chain sum to ${sums[wrong]}, not 1`);
}
