/** A plan gives each interval of a schedule a position on the axes. A trial says how it does there. */
import type { Point, TargetResult } from "../../../result.js";
import type { Position } from "../search-space.js";

/** The axes are turned so that a higher index means more resources: more servers, say, or fewer arrivals. */
export type Plan = readonly Position[];

export interface Row {
  /** Empty in an interval without arrivals. */
  readonly targets: readonly TargetResult[];
  /** The interval's part of the objective, with less being better. */
  readonly cost: number;
  /** The measures that have no meaning in the interval. */
  readonly meaningless: readonly string[];
}

export interface Trial {
  readonly plan: Plan;
  readonly point: Point;
  /** One for each interval. There are none if the plan is unstable or not valid. */
  readonly rows?: readonly Row[];
}

/** How plans are tried in one stage of a search: exactly, or by simulations of one length on common random numbers. */
export interface Stage {
  /** The plan with the most of everything, which shows what can be reached at all. */
  readonly top: Trial;
  /** The share of a simulated half-width by which a margin must exceed 0. */
  readonly caution: number;
  evaluate(plan: Plan): Promise<Trial>;
}

/**
 * Whether the search takes a target as met in an interval. The estimate alone counts if it is unreliable but a longer run
 * is to follow, or if even the top plan does not clear the noise, since more resources would not decide it.
 */
function passes({ top, caution }: Stage, found: TargetResult, interval: number, target: number): boolean {
  const clears = ({ met, margin: { value, low, source } }: TargetResult): boolean => {
    if (met !== null || source !== "simulation" || value === null) return met === true;
    return low === null ? caution < 1 && value >= 0 : value > caution * (value - low);
  };
  if (clears(found)) return true;
  const atTop = top.rows?.[interval].targets[target];
  const { value, source } = found.margin;
  return found.met === null && source === "simulation" && (value ?? -1) >= 0 && atTop !== undefined && !clears(atTop);
}

/** The targets that do not pass in an interval. */
export function missesIn(stage: Stage, rows: readonly Row[], interval: number): TargetResult[] {
  return rows[interval].targets.filter((found, target) => !passes(stage, found, interval, target));
}

/** The targets that more resources work against, such as a least utilisation or a cap on the staff. */
export function opposedTargets(rows: readonly Pick<Row, "targets">[], topRows: typeof rows = []): Set<string> {
  const leads = new Map<string, number>();
  for (const [interval, { targets }] of topRows.entries())
    for (const [index, { target, margin }] of targets.entries()) {
      const low = rows[interval].targets[index]?.margin.low;
      if (low != null && margin.high !== null) leads.set(target, (leads.get(target) ?? 0) + low - margin.high);
    }
  return new Set([...leads].filter(([, lead]) => lead > 0).map(([target]) => target));
}

/** 1, 1, 2, 4, ...: most entries are a step or two from their place, and the others get there in few trials. */
export function stride(earlierMoves: number): number {
  return 2 ** Math.max(0, earlierMoves - 1);
}

export function isSame(first: Position, second: Position): boolean {
  return first.every((index, axis) => index === second[axis]);
}
