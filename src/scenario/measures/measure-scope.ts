/** Gives measures, derived ones included, their dimensions inside an expression. */
import { type Dimension, dimensionsOf } from "../expression/dimensions.js";
import type { Scope } from "../expression/fold.js";
import { parseExpression, type Reference } from "../expression/parser.js";
import { isBareName } from "../expression/references.js";
import { isMapping } from "../text/plain.js";
import { powerOfReference } from "./measure-name.js";

/** `derived` is that section of the scenario. */
export function withMeasures(outer: Scope, derived: unknown): Scope {
  const definitions = new Map(Object.entries(isMapping(derived) ? derived : {}));
  const known = new Map<string, readonly Dimension[]>();
  const measureDimensions = (reference: Reference): readonly Dimension[] => {
    const { name } = reference;
    if (!isBareName(reference) || !definitions.has(name)) {
      const power = powerOfReference(reference, outer);
      return power === 0 ? [] : [{ power, certain: true, measured: true }];
    }
    const text = definitions.get(name);
    if (!known.has(name) && typeof text === "string") {
      // A definition that uses itself then finds no dimension.
      known.set(name, []);
      known.set(name, dimensionsOf(parseExpression(text), scope));
    }
    return known.get(name) ?? [];
  };
  const scope: Scope = { ...outer, ownNames: new Set(definitions.keys()), measureDimensions, keepsScheduled: true };
  return scope;
}
