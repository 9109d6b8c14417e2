/**
 * While it holds a full batch, the queue at successive starts is a random walk: down by `max`, up by the arrivals of
 * a service. Its ladder heights (Grassmann and Jain 1989) are one row of Neuts's G, and determine all the others.
 */

import { changeBetween } from "../../../numerics/convergence.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { addRows, fromRows, identity, type Matrix, rowSums, vectorTimes, zeros } from "../../../numerics/matrix.js";
import { addAt, mix, shiftPmf, total } from "../../../numerics/pmf/index.js";
import { fallsByBlocks } from "../../../numerics/structured/ladder-heights.js";
import { fallThrough } from "../../../numerics/structured/scalar-walk.js";
import { advance, endOf, WHAT } from "./counts.js";
import { type Series, unroll } from "./series.js";
import type { Station } from "./station.js";

const SETTLED = 1e-13;
const MOST_ITERATIONS = 5000;
/** Keeps the first iterations defined for a phase from which no single service shortens the queue. */
const LEAK = 1e-200;

export class Ladder {
  /** For each phase: the queue and phase at the first decision with no full batch, from one with exactly one. */
  private readonly descent: Matrix;
  /** For each phase: the same queue one service later. */
  private readonly steps: Float64Array[];

  constructor(private readonly station: Station) {
    const after = station.service(station.max).after();
    const length = Math.max(endOf(after), station.width + station.phases);
    this.steps = after.map(({ first, masses }) => {
      const step = new Float64Array(length);
      step.set(masses, first);
      return step;
    });
    this.descent =
      this.byIteration() ?? fallsByBlocks({ steps: fromRows(this.steps), down: station.max }, station.limit);
  }

  /**
   * The open batch once one slot of work is done, and the batches that close meanwhile: the product with G, where the
   * level counts slots.
   */
  afterSlot(open: Float64Array): Float64Array {
    const { slot, width, limit } = this.station;
    return fallThrough(advance(open, slot, limit), this.descent, width, limit).subarray(0, width);
  }

  /**
   * The rate of full starts by the queue that they leave, by the recursion of Ramaswami (1988). `entering` is the
   * rate of decisions that follow anything but a full batch, by the queue that they find; it is overwritten.
   */
  fullStarts(entering: Float64Array): Series {
    const { width, phases, limit } = this.station;
    const inflow = fallThrough(entering, this.descent, width, limit).subarray(width);
    const { rows, stay } = this.censored(this.descent);
    const visits = stay.accumulate(identity(phases));
    const rises = rows.map((law) => law.subarray(width + phases));
    const step = (values: Float64Array, level: number): void => {
      limit.spend(width * (1.3 * rises[0].length + 200), WHAT);
      addAt(values, level * width, inflow.subarray(level * width, (level + 1) * width));
      for (let at = level * width; at < (level + 1) * width; at += phases) {
        values.set(vectorTimes(values.subarray(at, at + phases), visits), at);
        for (let phase = 0; phase < phases; phase++) addAt(values, at + phases, rises[phase], values[at + phase]);
      }
    };
    const byLevel = (law: Float64Array): Float64Array =>
      new Float64Array(Math.ceil(law.length / width)).map((_, at) => total(law.subarray(at * width, (at + 1) * width)));
    // A rise from the end of a level lands one level higher than the same rise from its beginning.
    const reach = mix(
      rises.map(byLevel),
      rises.map(() => 1),
    );
    const influence = mix([reach, shiftPmf(reach, 1)], [1, 1]);
    return unroll({ stride: width, influence, inflow: byLevel(inflow), step }, limit);
  }

  /** Writes to `more` the open batch with one more customer, once a batch that this closes is worked off. */
  withOneMore(open: Float64Array, more: Float64Array): void {
    const { width, phases } = this.station;
    more.set(open.subarray(0, width - phases), phases);
    addRows(more, 0, open, width - phases, this.descent, 0, phases);
  }

  /** The walk from exactly one full batch, watched only while it is no higher. */
  private censored(descent: Matrix): { rows: Float64Array[]; lower: Matrix; stay: Elimination } {
    const { width, phases, limit } = this.station;
    const rows = this.steps.map((step) => fallThrough(step.slice(), descent, width + phases, limit));
    const lower = fromRows(rows.map((law) => law.subarray(0, width)));
    const level = fromRows(rows.map((law) => law.subarray(width, width + phases)));
    const exits = rowSums(lower).map((chance) => chance + LEAK);
    return { rows, lower, stay: new Elimination(level, limit, exits) };
  }

  /** Each iterate is stochastic, which makes the speed nearly free of the load, and holds only moves that can happen. */
  private byIteration(): Matrix | undefined {
    const { width, phases, limit } = this.station;
    const floor = limit.remaining / 2;
    let descent = zeros(phases, width);
    for (let iteration = 0; iteration < MOST_ITERATIONS && limit.remaining > floor; iteration++) {
      const { lower, stay } = this.censored(descent);
      const next = stay.accumulate(lower);
      const isStochastic = rowSums(next).every((sum) => Math.abs(sum - 1) < 1e-9);
      if (isStochastic && changeBetween(descent.data, next.data).relative <= SETTLED) return next;
      descent = next;
    }
    return undefined;
  }
}
