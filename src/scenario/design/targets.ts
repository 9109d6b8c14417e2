/** Checks the objective and the constraints of `find` against the parameters of one point. */
import { mapAll } from "../error.js";
import { checkAgainstMeasures, checkDimensions, checkSums, dimensionsOf } from "../expression/dimensions.js";
import { foldConstants } from "../expression/fold.js";
import type { Expression } from "../expression/parser.js";
import { kindOfReference } from "../measures/measure-name.js";
import { withMeasures } from "../measures/measure-scope.js";
import type { Entry } from "../read/entry.js";
import { enterScope } from "../read/scope.js";
import type { Goal } from "./goal.js";

/** A constraint such as `delay.p99 < 1/2h` compares a time with a rate, and is refused. */
export function checkTargets(root: Entry, { objective, conditions }: Goal): void {
  enterScope(root).all();
  const scope = withMeasures(root.reading.scope, root.child("derived").value);
  const compare = (side: Expression, other: Expression): string | undefined => {
    const dimensions = dimensionsOf(side, scope);
    if (other.type !== "reference" || scope.parameterNames.has(other.name) || scope.ownNames?.has(other.name))
      return checkAgainstMeasures(dimensions, dimensionsOf(other, scope));
    return checkDimensions(
      dimensions.filter(({ measured }) => !measured),
      kindOfReference(other),
    );
  };
  const check = (origin: readonly string[], side: Expression, other?: Expression): void => {
    const entry = root.detached(origin);
    entry.locateFaults(() => {
      foldConstants(side, scope, ({ name }) => ({ variable: name }));
      for (const warning of [...checkSums(side, scope), other && compare(side, other)])
        if (warning) entry.warn(warning);
    });
  };
  check(objective.origin, objective.expression);
  mapAll(conditions, ({ origin, left, right }) => {
    check(origin, left, right);
    check(origin, right, left);
  });
}
