/** The `reason` of a measure in a result is a list of clauses. Studies join them, and reports take them apart. */

const SEPARATOR = "; ";

/** The first clause of every measure that `solve` gives. Saved results hold it, so its wording is fixed. */
export const NOT_SIMULATED = "not simulated";

/** The reason of an exact value that may yet come, in the figures of a study that is under way. */
export const STILL_SOLVING = "the solver is still at work";

/** Each distinct clause once. Empty if there are none. */
export function joinReasons(clauses: readonly (string | undefined)[]): string {
  return [...new Set(clauses.filter((clause) => clause !== undefined))].join(SEPARATOR);
}

/** A reason as a table shows it: a reader need not be told at every measure that `solve` does not simulate. */
export function reasonToShow(reason?: string): string {
  return clausesToShow(reason).join(SEPARATOR);
}

export function clausesToShow(reason = ""): string[] {
  return reason.split(SEPARATOR).filter((clause) => clause !== "" && clause !== NOT_SIMULATED);
}
