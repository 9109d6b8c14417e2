import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { SparseMatrix, termOf } from "../../../numerics/markov/sparse.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { discretePhaseType } from "../../shared/phase-type/discrete.js";
import { ABSORBED } from "../../shared/phase-type/phases.js";
import type { SparseDbmap } from "./source.js";

/** The phase is that of the current interarrival time. Times of 0 make the count of a slot with arrivals geometric. */
export function renewalSource(interarrival: DistributionSpec, cutOff: number, limit: WorkLimit): SparseDbmap {
  const law = distribution(interarrival);
  const gap = discretePhaseType(interarrival, cutOff * law.tail(0));
  const entries = gap.initial.filter(([phase]) => phase !== ABSORBED);
  const positive = total(entries.map(([, chance]) => chance));
  const together = law.mass(0) > 0;
  const counts = together
    ? distribution({ dist: "geometric", mean: law.mass(0) / law.tail(0), shift: 1 }).pmf(cutOff, limit)
    : Float64Array.of(0, 1);
  const outcomes = counts.length * (entries.length + 50) + 10 * gap.phases.length;
  limit.hold(10 * outcomes, "the arrival process");
  limit.spend(50 * outcomes, "the arrival process");
  const start = new Float64Array(gap.phases.length);
  for (const [phase, chance] of entries) start[phase] = chance / positive;
  const moves = [new SparseMatrix()];
  for (const [phase, { stays, leaves, next }] of gap.phases.entries()) {
    moves[0].add(phase, phase, stays);
    if (next !== ABSORBED) moves[0].add(phase, next, leaves);
    for (let count = 1; next === ABSORBED && count < counts.length; count++) {
      for (const [fresh] of entries) termOf(moves, count).add(phase, fresh, leaves * counts[count] * start[fresh]);
    }
  }
  return { phases: start.length, moves, start, cut: gap.cut / law.tail(0) + (together ? cutOff : 0) };
}
