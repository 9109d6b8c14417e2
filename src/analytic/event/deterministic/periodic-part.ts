/** Follows a deterministic path until its state repeats, and collects the values of a measure over one period. */
import { lazyBy } from "../../../numerics/lazy.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { DeterministicPath, type Marks } from "./path.js";
import { PathPeriods } from "./periods.js";
import type { Plan } from "./plan.js";

/** The effort, roughly in events, after which the search for a period ends, and the operations in one unit of it. */
const MOST_EFFORT = 3e6;
const EFFORT_COST = 100;
export const WHAT = "following the path of a queue in which nothing is random";

export const TIME_AVERAGES = ["system", "queue", "serving"];

/** A stretch over which a value falls evenly from `high` to `low`, or a single value. */
export interface Piece {
  readonly low: number;
  readonly high: number;
  weight: number;
}

export class PeriodicPart {
  /** The length of one period, in steps. */
  readonly length: number;
  private readonly periods = new PathPeriods();
  private readonly path: DeterministicPath;

  constructor(
    plan: Plan,
    private readonly limit: WorkLimit,
  ) {
    limit.hold(20 * Math.max(...plan.streams.map(({ size }) => size)), WHAT);
    this.path = new DeterministicPath(plan, () => this.periods.afterEvent(this.path));
    this.length = this.search();
    // The customers and periods that began before the state repeated must not be measured.
    const [{ path }, found] = [this, this.path.now];
    while (path.oldest <= found) this.step();
    for (const end = path.lastEnd + 2 * this.length; path.now < end; ) this.step();
  }

  /** The values of `name` in one period. */
  readonly pieces = lazyBy(
    ({ name, class: own, phase, trigger }: Marks & { readonly name: string }): Piece[] => {
      const { path } = this;
      const found = new Map<number | string, Piece>();
      // The path reports a count once for each class, and once for all.
      const isAnyClass = own === undefined && !TIME_AVERAGES.includes(name);
      path.listener = (told, high, marks = {}, weight = 1, fall = 0) => {
        if (told !== name || !(isAnyClass || marks.class === own)) return;
        if ((phase && marks.phase !== phase) || (trigger && marks.trigger !== trigger)) return;
        const key = fall === 0 ? high : `${high} ${fall}`;
        const piece = found.get(key) ?? { low: high - fall, high, weight: 0 };
        piece.weight += weight;
        found.set(key, piece);
      };
      try {
        for (const end = path.now + this.length; path.now < end; ) this.step();
      } finally {
        path.listener = undefined;
      }
      return [...found.values()];
    },
    (asked) => [asked.name, asked.class, asked.phase, asked.trigger].join(),
  );

  /** Brent's (1980) method: each state is compared with one that is saved after 1, 2, 4, ... instants. */
  private search(): number {
    const { path } = this;
    for (let instants = 1; ; instants *= 2) {
      const [since, outline, details] = [path.now, path.outline(), path.details()];
      const { waiting, serving } = path;
      for (let i = 0; i < instants; i++) {
        this.step();
        const mayRepeat = path.waiting === waiting && path.serving === serving && path.outline() === outline;
        if (mayRepeat && path.details() === details) return path.now - since;
        if (path.effort > MOST_EFFORT)
          throw new Unsolved("nothing is random, but the state does not repeat within the work limit");
      }
    }
  }

  private step(): void {
    const { path } = this;
    const before = path.effort;
    path.step();
    this.periods.afterInstant(path);
    this.limit.spend(EFFORT_COST * (path.effort - before), WHAT);
    if (path.now > 2 ** 52) throw new Unsolved("nothing is random, but the period is too long to count exactly");
  }
}
