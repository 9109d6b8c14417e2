/**
 * The error that the rounding of the load alone brings. Near a load of 1 the figures of a queue go with powers of
 * 1 / (1 - load), so the last digit of a rate moves them by far more than a solver's own arithmetic does.
 */
import type { Law, Solution, Value } from "../solver.js";
import { derivedLaw } from "./laws.js";

/** The relative error of a load: a few inputs, each rounded when it was read, and the operations that combine them. */
export const LOAD_ERROR = 4 * Number.EPSILON;
/** The highest powers of 1 / (1 - load) in the moments. Moment k of a busy period has power 2k - 1, and k is at most 8. */
const POWERS = { mean: 1, variance: 3, moment: 15 } as const;

/** `solution`, with errors that allow for a relative error of the load that is magnified by `condition`. */
export function withLoadError(solution: Solution, condition: number): Solution {
  const share = LOAD_ERROR * condition;
  const widened = ({ value, error }: Value, power: number): Value => ({
    value,
    error: error + power * share * Math.abs(value),
  });
  /** A small probability, or the complement of a large one, is an exponential of the slack or a multiple of it. */
  const chance = ({ value, error }: Value): Value => {
    const small = Math.min(value, 1 - value);
    return { value, error: small > 0 ? error + share * small * (1 - Math.log(small)) : error };
  };
  const widenedLaw = (law: Law): Law => ({
    ...derivedLaw((figure, kind) =>
      kind === "probability" ? chance(figure(law)) : widened(figure(law), POWERS[kind]),
    ),
    unrefined: () => widenedLaw(law.unrefined?.() ?? law),
  });
  return {
    ...solution,
    law(quantity) {
      const law = solution.law?.(quantity);
      return law && widenedLaw(law);
    },
    moment(quantity, which) {
      const found = solution.moment?.(quantity, which);
      return found && widened(found, POWERS[which]);
    },
    ofWork(work) {
      const own = solution.ofWork?.(work);
      return own && withLoadError(own, condition);
    },
    scalar(scalar) {
      const found = solution.scalar?.(scalar);
      return found && (scalar.fraction ? chance(found) : widened(found, 1));
    },
  };
}
