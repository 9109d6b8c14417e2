import type { ExponentialPhase } from "../../distributions/distribution.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../add-up.js";
import { Fault } from "../error.js";
import { LIMITS } from "../limits.js";
import { toDigits } from "../to-digits.js";

/** The tail takes products of matrices of this size. */
const MOST_PHASES = 100;

/** Checks a sub-generator, and leaves out the phases that cannot be reached. */
export function phaseTypeOf(rates: readonly (readonly number[])[], initial: readonly number[]): DistributionSpec {
  if (rates.length > MOST_PHASES)
    throw new Fault(`has ${rates.length} phases, but may have at most ${MOST_PHASES}`, "Use erlang for a long chain.", [
      "rates",
    ]);
  const all = rates.map((row, phase) => phaseOf(row, phase, initial));
  const reached = new Set([...all.keys()].filter((phase) => initial[phase] > 0));
  for (const phase of reached) for (const [to] of all[phase].moves) reached.add(to);
  const kept = [...reached].sort((a, b) => a - b);
  const ending = new Set(kept.filter((phase) => all[phase].exit > 0));
  for (const to of ending) for (const from of kept) if (rates[from][to] > 0) ending.add(from);
  const endless = kept.find((phase) => !ending.has(phase));
  if (endless !== undefined) {
    throw new Fault(
      "the time never ends once it is in this phase",
      "A row's sum is minus the rate of ending in its phase, so some row that can be reached must sum to less than 0.",
      ["rates", String(endless)],
    );
  }
  if (kept.length === 1) return { dist: "exponential", mean: 1 / all[kept[0]].rate };
  const phases = kept.map((phase) => ({
    ...all[phase],
    moves: all[phase].moves.map(([to, rate]) => [kept.indexOf(to), rate] as const),
  }));
  return { dist: "phase-type", phases };
}

function phaseOf(row: readonly number[], phase: number, initial: readonly number[]): ExponentialPhase {
  const fail = (cause: string, remedy: string, column?: number): never => {
    throw new Fault(cause, remedy, ["rates", String(phase), ...(column === undefined ? [] : [String(column)])]);
  };
  if (row.length !== initial.length)
    fail(`has ${row.length} entries for ${initial.length} phases`, "Give one for each.");
  const rate = -row[phase];
  if (rate < LIMITS.smallest)
    fail(
      `must be below 0, but is ${row[phase]}`,
      "The diagonal holds minus the total rate of leaving each phase.",
      phase,
    );
  const moves = [...row.entries()].filter(([to, each]) => to !== phase && each !== 0);
  for (const [to, each] of moves)
    if (each < LIMITS.smallest) fail(`must be 0 or positive, but is ${each}`, "Only the diagonal is negative.", to);
  const onward = addUp(moves.map(([, each]) => each));
  // A row that sums to 0 as it is written may miss it by rounding.
  if (Math.abs(rate - onward) <= 1e-14 * rate) return { start: initial[phase], rate: onward, exit: 0, moves };
  if (onward > rate) {
    fail(
      `sums to ${toDigits(onward - rate, 6)}, but may sum to at most 0`,
      "The diagonal holds minus the total rate of leaving each phase; fractions such as 1/3 are allowed.",
    );
  }
  return { start: initial[phase], rate, exit: rate - onward, moves };
}
