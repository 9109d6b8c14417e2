import type { Random } from "../distributions/distribution.js";
import { distribution } from "../distributions/index.js";
import type { TraceServiceTime } from "../scenario/model/trace-service-time.js";

const DRAW = new Float64Array(1);

/**
 * The service time of the rows that were added: computed if it is fixed, and otherwise drawn from their distribution.
 */
export function workOfRows(rows: TraceServiceTime, random: Random): number {
  if (rows.isFixed) return rows.takeMean();
  distribution(rows.takeLaw()).sampler(random)(DRAW);
  return DRAW[0];
}
