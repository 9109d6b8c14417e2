import { Checkpoints } from "./checkpoints.js";
import type { SplitTallies } from "./tallies.js";
import { ThresholdLevels, type Thresholds } from "./thresholds.js";
import type { Trajectory } from "./trajectory.js";

/** A run is abandoned if the copies of an excursion take it beyond this many times its planned effort. */
const OVERRUN = 8;
const LEAST_OVERRUN = 1e6;
const EFFORT_OF_A_REDRAW = 2;

/** Is shown the importance at every `stride`-th step, of any copy. */
export interface StepInspector {
  readonly stride: number;
  inspect(importance: Float64Array, weight: number, excursion: number): void;
}

/**
 * RESTART (Villén-Altamirano and Villén-Altamirano, 1991), with jumps over several levels as in direct probability
 * redistribution (Haraszti and Townsend, 1999). A trajectory that rises to level l is split into 2^l copies, numbered
 * from 1, and copy n lives as long as 2^level is at least n. So any state of level l is visited 2^l times as often as
 * without splitting, and weighting each visit by 2^-l gives an unbiased estimate, whatever the thresholds are.
 */
export class Splitter {
  private readonly trajectory: Trajectory;
  private readonly checkpoints: Checkpoints;
  private readonly importance: Float64Array;
  private levels: ThresholdLevels;
  private inspector: StepInspector | undefined;
  private toInspection = 0;
  private effort = 0;
  private mostEffort = 0;
  private customers = 0;
  private excursion = 0;
  /** The weighted hits of the present excursion. */
  private score = 0;

  constructor(trajectory: Trajectory) {
    this.trajectory = trajectory;
    this.checkpoints = new Checkpoints(trajectory, [trajectory.shared, ...trajectory.shared]);
    this.importance = new Float64Array(trajectory.functionCount);
    this.levels = new ThresholdLevels([], trajectory.functionCount);
  }

  /**
   * Continues the main trajectory until `effort` is spent. It starts and stops at level 0, so no excursion is cut in
   * two.
   */
  run(thresholds: Thresholds, effort: number, inspector?: StepInspector): SplitTallies {
    const { trajectory } = this;
    this.levels = new ThresholdLevels(thresholds, trajectory.functionCount);
    this.inspector = inspector;
    this.toInspection = inspector?.stride ?? Infinity;
    this.effort = 0;
    this.mostEffort = Math.max(OVERRUN * effort, LEAST_OVERRUN);
    this.customers = -trajectory.customers;
    const sums = { hits: 0, exposure: 0, squares: 0, largest: 0 };
    let moves = this.descend();
    for (let level = 0; moves && (this.effort < effort || level > 0) && !this.isOverrun; ) {
      moves = trajectory.step();
      if (!moves) break;
      sums.exposure += trajectory.exposure;
      level = this.afterStep(level);
      if (level > 0) continue;
      sums.hits += this.score;
      sums.squares += this.score ** 2;
      sums.largest = Math.max(sums.largest, this.score);
      this.score = 0;
      this.excursion++;
    }
    sums.hits += this.score;
    this.score = 0;
    this.checkpoints.checkLinks();
    const customers = this.customers + trajectory.customers;
    return { ...sums, effort: this.effort, customers, cut: this.isOverrun || !moves };
  }

  private get isOverrun(): boolean {
    return this.effort > this.mostEffort;
  }

  /** Runs without splitting until the trajectory is at level 0. False if it has no more events. */
  private descend(): boolean {
    const { trajectory, importance } = this;
    for (; !this.isOverrun; this.effort++) {
      trajectory.read(importance);
      if (this.levels.levelAfter(0, importance) === 0) break;
      if (!trajectory.step()) return false;
    }
    return true;
  }

  /** Accounts for the step just taken at `level`, and gives the new level. */
  private afterStep(level: number): number {
    const { trajectory, importance } = this;
    this.effort++;
    if (trajectory.hits > 0) this.score += trajectory.hits * WEIGHTS[level];
    trajectory.read(importance);
    if (--this.toInspection === 0) this.inspect(level);
    const next = this.levels.levelAfter(level, importance);
    if (next > level) this.split(level, next);
    return next;
  }

  private inspect(level: number): void {
    this.inspector?.inspect(this.importance, WEIGHTS[level], this.excursion);
    this.toInspection = this.inspector?.stride ?? Infinity;
  }

  /** Follows each new copy to its end, then restores the trajectory. */
  private split(from: number, to: number): void {
    const { trajectory, checkpoints } = this;
    const { customers } = trajectory;
    const checkpoint = checkpoints.save();
    const cost = checkpoints.costOf(checkpoint);
    this.effort += cost;
    for (let floor = from + 1, copies = 1; floor <= to; floor++, copies *= 2) {
      for (let copy = 0; copy < copies && !this.isOverrun; copy++) {
        this.effort += cost + EFFORT_OF_A_REDRAW * trajectory.redraw();
        for (let level = to; level >= floor && !this.isOverrun && trajectory.step(); ) level = this.afterStep(level);
        this.customers += trajectory.customers - customers;
        checkpoints.restore(checkpoint);
      }
    }
    checkpoints.drop(checkpoint);
  }
}

/** 2^-130 is about 1e-39. */
export const MOST_LEVELS = 130;
const WEIGHTS = Float64Array.from({ length: MOST_LEVELS + 1 }, (_, level) => 2 ** -level);
