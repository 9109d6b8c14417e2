/**
 * The generating functions of a depth-first tree that newcomers join, as equations between
 * coefficients. They hold for an expansion about any point; only the factor z of a slot differs, and is the caller's.
 */

import { scaledChange } from "../../../numerics/convergence.js";
import { withUnitRows } from "../../../numerics/matrix.js";
import { binomialWindow, type Window } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { TREES } from "../results.js";
import type { CountMatrix } from "../traffic.js";
import { SeriesTable, SMALLEST, splitProduct } from "./series.js";

const TOLERANCE = 2e-15;
const MOST_ROUNDS = 20000;

export interface FreeTree {
  readonly branches: number;
  /** The arrivals from one slot of a tree to its next. */
  readonly newcomers: CountMatrix;
  /** The number of senders at which the equations are truncated. More count as this many. */
  readonly most: number;
}

export class TreeEquations {
  /** Entry i: the slots that i + 1 mini-slots take, by the number of requests in them. */
  private readonly miniSlots: readonly SeriesTable[];
  /** Entry i: the slots taken by those of i + 1 other mini-slots that precede a given one. */
  private readonly preceding: readonly SeriesTable[];
  /** Entry i: how requests divide between one mini-slot and i others. */
  private readonly splits: readonly (readonly Window[])[];
  private readonly idle: SeriesTable;
  /** The slots that a request still needs once the turn of its node has come, by its contenders in the node. */
  private readonly retry: SeriesTable;
  /** The slots that a request still needs after one in which it is sent, by its contenders there. */
  readonly remaining: SeriesTable;

  constructor(
    private readonly tree: FreeTree,
    private readonly limit: WorkLimit,
  ) {
    const { branches, most } = tree;
    const phases = tree.newcomers.length;
    limit.hold(branches * (most + 1) * (100 * phases ** 2 + Math.min(most, 20 * Math.sqrt(most))), TREES);
    const tables = (count: number): SeriesTable[] =>
      Array.from({ length: count }, () => new SeriesTable(most, phases, phases));
    this.miniSlots = tables(branches);
    this.preceding = tables(branches - 1);
    this.splits = this.miniSlots.map((_, others) =>
      Array.from({ length: most + 1 }, (_, n) => binomialWindow(n, 1 / (others + 1), SMALLEST)),
    );
    this.idle = SeriesTable.idle(most, phases);
    this.retry = new SeriesTable(most, phases, 1);
    this.remaining = new SeriesTable(most, phases, 1);
  }

  /** The slots that follow from one slot, by its senders. */
  get subtree(): SeriesTable {
    return this.miniSlots[this.tree.branches - 1];
  }

  /** The slots that pass before a given mini-slot has its turn, by the requests in the others. */
  get siblings(): SeriesTable {
    return this.preceding[this.tree.branches - 2];
  }

  /** A coefficient of `subtree`, given that of a node's slots, which is read only for two requests or more. */
  setNodes(power: number, nodes: Float64Array): Float64Array {
    const [one] = this.miniSlots;
    const values = nodes.slice();
    values.set(this.idle.coefficients(power).subarray(0, 2 * one.phases ** 2));
    one.setCoefficients(power, values);
    for (let others = 1; others < this.miniSlots.length; others++) {
      const together = splitProduct(this.miniSlots[others - 1], one, this.splits[others], power, this.limit);
      this.miniSlots[others].setCoefficients(power, together);
    }
    return this.subtree.coefficients(power);
  }

  /** Of i others, all precede with chance 1 / (i + 1); otherwise the last does not, and the same holds for the other i - 1. */
  setSiblings(power: number): void {
    for (const [index, table] of this.preceding.entries()) {
      const all = this.miniSlots[index].coefficients(power);
      const fewer = splitProduct(
        this.preceding[index - 1] ?? this.idle,
        this.idle,
        this.splits[index],
        power,
        this.limit,
      );
      table.setCoefficients(
        power,
        all.map((value, at) => (value + (index + 1) * fewer[at]) / (index + 2)),
      );
    }
  }

  /** A coefficient of `remaining`, given that of a retry, which is read only for one contender or more. */
  setRetries(power: number, retries: Float64Array): Float64Array {
    const { branches } = this.tree;
    const { phases } = this.retry;
    this.retry.setCoefficients(power, retries.slice().fill(0, 0, phases));
    const values = splitProduct(this.siblings, this.retry, this.splits[branches - 1], power, this.limit);
    if (power === 0) for (const at of values.keys()) values[at] += (1 - 1 / branches) ** Math.floor(at / phases);
    this.remaining.setCoefficients(power, values);
    return values;
  }

  /** From coefficients by the senders of a slot to those by the requests that were there before the newcomers. */
  beforeNewcomers(bySenders: Float64Array): Float64Array {
    const { newcomers, most } = this.tree;
    const phases = newcomers.length;
    const columns = bySenders.length / ((most + 1) * phases);
    const values = new Float64Array(bySenders.length);
    for (let from = 0; from < phases; from++) {
      for (const [via, count] of newcomers[from].entries()) {
        this.limit.spend(3 * count.length * (most + 1) * columns, TREES);
        for (let added = 0; added < count.length; added++) {
          for (let n = 0; n <= most && count[added] > SMALLEST; n++) {
            const [at, source] = [(n * phases + from) * columns, (Math.min(most, n + added) * phases + via) * columns];
            for (let to = 0; to < columns; to++) values[at + to] += count[added] * bySenders[source + to];
          }
        }
      }
    }
    return values;
  }

  /** Finds the law of the phase after a node, given the phase before: the generating functions at z = 1. */
  solvePhases(): void {
    const { phases } = this.idle;
    let nodes = this.idle.coefficients(0);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const data = this.beforeNewcomers(this.setNodes(0, nodes));
      // The stochastic solution repels the iteration, so the rows are normalised to keep rounding errors from growing.
      const next = withUnitRows({ rows: data.length / phases, columns: phases, data }).data;
      const change = scaledChange(nodes.subarray(2 * phases ** 2), next.subarray(2 * phases ** 2), 0, 1);
      nodes = next;
      if (change > TOLERANCE) continue;
      this.setSiblings(0);
      return;
    }
    throw new Unsolved("the phase of the arrivals at the end of a tree did not converge");
  }
}
