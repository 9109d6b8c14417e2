/** The ascending thresholds of each importance function. Level l + 1 is reached when a function exceeds its entry l. */
export type Thresholds = readonly (readonly number[])[];

/**
 * A trajectory changes level only when it is this many levels off, so that copies are not made and dropped at every
 * step.
 */
const HYSTERESIS = 2;

/**
 * Maps the importance of a state to its level. Each level is reached half as often as the one below, and the importance
 * function that gives the highest level counts.
 */
export class ThresholdLevels {
  private readonly functionCount: number;
  /** The thresholds, with a row for each level and some rows of Infinity above the top. */
  private readonly table: Float64Array;

  constructor(thresholds: Thresholds, functionCount: number) {
    const top = levelCount(thresholds);
    this.functionCount = functionCount;
    this.table = new Float64Array((top + HYSTERESIS) * functionCount).map(
      (_, index) => thresholds[index % functionCount]?.[Math.floor(index / functionCount)] ?? Infinity,
    );
  }

  /** The level of a trajectory that was at `level`, and now has this `importance`. */
  levelAfter(level: number, importance: Float64Array): number {
    let next = level;
    if (this.passes(level + HYSTERESIS - 1, importance)) {
      for (next += HYSTERESIS; this.passes(next, importance); ) next++;
    } else if (level > 0 && !this.passes(Math.max(0, level - HYSTERESIS), importance)) {
      for (next = Math.max(0, level - HYSTERESIS); next > 0 && !this.passes(next - 1, importance); ) next--;
    }
    return next;
  }

  private passes(level: number, importance: Float64Array): boolean {
    const { functionCount, table } = this;
    for (let fn = 0; fn < functionCount; fn++) if (importance[fn] > table[level * functionCount + fn]) return true;
    return false;
  }
}

export function levelCount(thresholds: Thresholds): number {
  return Math.max(0, ...thresholds.map(({ length }) => length));
}
