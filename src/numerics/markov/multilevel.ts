/**
 * The stationary distribution of a large sparse Markov chain, by multilevel aggregation (Horton and Leutenegger 1994).
 *
 * Gauss-Seidel sweeps settle the ratios between states that are strongly linked. Such states are then merged, and the
 * smaller chain, which is solved in the same way, corrects the masses of the groups. Slow transitions thus have their
 * turn at the coarse levels, so a stiff chain converges like any other. Nothing is subtracted within a cycle.
 */
import { AndersonHistory } from "../fixed-point.js";
import { zeros } from "../matrix.js";
import { proportions } from "../pmf/index.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import { longRun } from "./gth.js";
import { SparseMatrix, SparseRows } from "./sparse.js";

/** The relative change of every mass in one cycle at which to stop. */
const TOLERANCE = 1e-12;
const MOST_CYCLES = 400;
/** The groups are chosen anew after this many cycles with extrapolation. */
const ROUND = 20;
/** Extrapolation begins once no mass changes by more than this share in a cycle. */
const NEAR = 0.5;
/** A chain of this many states is solved by elimination. */
const COARSEST = 24;
/** A flow into a state is strong if it is at least this share of the largest. */
const STRONG = 0.25;
/** Masses are kept above this, so that their ratios exist. */
const LEAST = 1e-280;
const WHAT = "solving its Markov chain by iteration";

/** `inflows` has a row for each state, with the rates into it. The chain must be irreducible. */
export function multilevelStationary(inflows: SparseRows, limit: WorkLimit): Float64Array {
  const finest = new Level(inflows, limit);
  limit.foresee(100 * finest.cost, WHAT);
  limit.hold((2 * ROUND + 10) * finest.size + 8 * inflows.values.length, WHAT);
  let masses: Float64Array = new Float64Array(finest.size).fill(1 / finest.size);
  for (let cycles = 0; cycles < MOST_CYCLES; ) {
    finest.regroup();
    // Anderson's extrapolation works on the ratios to these, so that the smallest masses count as much as the largest.
    const scale = masses;
    const history = new AndersonHistory();
    for (let step = 0; step < ROUND; step++) {
      cycles++;
      const improved = masses.slice();
      finest.cycle(improved);
      const next = proportions(improved);
      const [ratios, changes] = [new Float64Array(next.length), new Float64Array(next.length)];
      let change = 0;
      for (let i = 0; i < next.length; i++) {
        ratios[i] = next[i] / scale[i];
        changes[i] = (next[i] - masses[i]) / scale[i];
        change = Math.max(change, Math.abs(next[i] - masses[i]) / (next[i] + 1e20 * LEAST));
      }
      if (change <= TOLERANCE) return next;
      masses = next;
      if (change <= NEAR) {
        limit.spend((30 + 8 * step) * next.length, WHAT);
        masses = history.extrapolate(ratios, changes);
        for (let i = 0; i < next.length; i++) masses[i] *= scale[i];
      } else if (step > 1) break;
    }
  }
  throw new Unsolved(`${WHAT} did not converge`);
}

interface Grouping {
  readonly level: Level;
  /** By state: its group, which is a state of `level`. */
  readonly groups: Int32Array;
  /** By transition: the one of `level` to which it adds, or -1 within a group. */
  readonly slots: Int32Array;
  readonly before: Float64Array;
  readonly after: Float64Array;
}

class Level {
  readonly size: number;
  /** The operations in a pass over the transitions. */
  readonly cost: number;
  private readonly leaving: Float64Array;
  private grouping?: Grouping;

  constructor(
    private readonly inflows: SparseRows,
    private readonly limit: WorkLimit,
  ) {
    this.size = inflows.offsets.length - 1;
    this.cost = 2 * inflows.values.length + 6 * this.size;
    this.leaving = new Float64Array(this.size);
    this.sumRates();
  }

  regroup(): void {
    this.grouping = undefined;
  }

  /**
   * Improves the `masses` in place. A coarser level is visited twice (a W-cycle) where it costs a third of the last one
   * that was, which keeps the total in proportion to the finest level.
   */
  cycle(masses: Float64Array, lastDoubled = this.cost): void {
    if (this.size <= COARSEST) {
      const rates = zeros(this.size);
      for (let to = 0; to < this.size; to++)
        this.inflows.each(to, (from, rate) => (rates.data[from * this.size + to] += rate));
      masses.set(longRun(rates, this.limit).map((mass) => Math.max(LEAST, mass)));
      return;
    }
    this.limit.spend(4 * this.cost, WHAT);
    this.sweep(masses, 0, 1);
    this.grouping ??= this.grouped(masses);
    const { level, groups, before, after } = this.grouping;
    this.aggregate(masses, this.grouping);
    after.set(before);
    const twice = 3 * level.cost <= lastDoubled && level.size > COARSEST;
    level.cycle(after, twice ? level.cost : lastDoubled);
    if (twice) level.cycle(after, level.cost);
    for (let i = 0; i < this.size; i++) masses[i] *= after[groups[i]] / before[groups[i]];
    this.sweep(masses, this.size - 1, -1);
  }

  private sumRates(): void {
    const { targets: sources, values } = this.inflows;
    const leaving = this.leaving.fill(0);
    for (let n = 0; n < values.length; n++) leaving[sources[n]] += values[n];
  }

  private sweep(masses: Float64Array, first: number, step: number): void {
    const { offsets, targets: sources, values } = this.inflows;
    const { leaving, size } = this;
    for (let to = first; to >= 0 && to < size; to += step) {
      let flow = 0;
      for (let n = offsets[to], end = offsets[to + 1]; n < end; n++) flow += masses[sources[n]] * values[n];
      const mass = flow / leaving[to];
      masses[to] = Math.max(LEAST, mass);
    }
  }

  /** Sets the masses of the groups, and the rates between them. */
  private aggregate(masses: Float64Array, { level, groups, slots, before }: Grouping): void {
    const { targets: sources, values } = this.inflows;
    const { targets: groupSources, values: flows } = level.inflows;
    before.fill(0);
    for (let i = 0; i < this.size; i++) before[groups[i]] += masses[i];
    flows.fill(0);
    for (let n = 0; n < values.length; n++) if (slots[n] >= 0) flows[slots[n]] += masses[sources[n]] * values[n];
    for (let n = 0; n < flows.length; n++) flows[n] /= before[groupSources[n]];
    level.sumRates();
  }

  /** Pairs each state with a free one from which a strong flow comes. Without one, it joins its strongest source. */
  private grouped(masses: Float64Array): Grouping {
    this.limit.spend(25 * this.cost, WHAT);
    const { offsets, targets: sources, values } = this.inflows;
    const groups = new Int32Array(this.size).fill(-1);
    const members = new SparseMatrix();
    let count = 0;
    for (let to = 0; to < this.size; to++) {
      if (groups[to] < 0) {
        let [strongest, largest, free, largestFree] = [-1, -1, -1, -1];
        for (let n = offsets[to]; n < offsets[to + 1]; n++) {
          const flow = masses[sources[n]] * values[n];
          if (flow > largest) [strongest, largest] = [sources[n], flow];
          if (flow > largestFree && groups[sources[n]] < 0) [free, largestFree] = [sources[n], flow];
        }
        if (largestFree >= STRONG * largest) groups[to] = groups[free] = count++;
        else groups[to] = groups[strongest];
      }
      members.add(groups[to], to, 1);
    }

    const byGroup = new SparseRows(members, count);
    const links = new SparseMatrix();
    const slots = new Int32Array(values.length).fill(-1);
    const latest = new Int32Array(count).fill(-1);
    for (let group = 0; group < count; group++) {
      const first = links.size;
      byGroup.each(group, (to) => {
        for (let n = offsets[to]; n < offsets[to + 1]; n++) {
          const source = groups[sources[n]];
          if (source === group) continue;
          if (latest[source] < first) {
            latest[source] = links.size;
            links.add(group, source, 1);
          }
          slots[n] = latest[source];
        }
      });
    }
    const level = new Level(new SparseRows(links, count), this.limit);
    return { level, groups, slots, before: new Float64Array(count), after: new Float64Array(count) };
  }
}
