/**
 * Applies overrides to a scenario that may have a sweep. A list or range, such as `rate=0.1:0.9:0.1`, sweeps its key.
 * A single value fixes its key, and removes it from the sweep, the variants and the search.
 */
import { Fault, mapAll } from "../error.js";
import { applyOverrides, assign, type Overrides, overriding } from "../overrides.js";
import { DESIGN_KEYS } from "../schema/design.js";
import { isMapping, type KeyPath, type Mapping, safeKey, valueAt } from "../text/plain.js";
import { Keys } from "./keys.js";
import { shortForm } from "./short-form.js";

const FREE_TEXT = /^(title|description|schedule\.(start|columns\..+)|(?!parameters\.).+\.(file|sheet|column|where))$/;
/** For these keys, `09:00` is a time and not a range. */
const CLOCK_TIME = /^(arrivals\.(from|to)|.+\.where\..+)=(.*[ T<=>])?\d\d?:[0-5]\d/;
/** For these keys, `a,b` is one value, a list, and not a sweep over two. */
const LISTS = /^(measures|distributions)$/;

export function isDesignKey(key: string, scenario: Mapping): boolean {
  if (key === "baseline" && new Keys(scenario).isParameter(key)) return false;
  return DESIGN_KEYS.includes(key.split(".")[0]);
}

/** Applies `overrides` to `scenario`, in place. Returns the paths that were set. */
export function applySweepOverrides(
  scenario: Mapping,
  overrides: Overrides,
  finding: boolean,
  warnings: Set<string>,
): KeyPath[] {
  const keys = new Keys(scenario);
  const paths = mapAll(Object.entries(overrides), ([key, value]) => {
    const vary = isMapping(scenario.find) ? scenario.find.vary : undefined;
    const owners = [scenario.sweep, vary, ...variantsOf(scenario)].filter((owner) => holds(owner, key));
    // The columns of a schedule's file are not known yet, so any name that is used may be one.
    const mayBeColumn = valueAt(scenario, ["schedule", "file"]) !== undefined;
    const target = (owners.length > 0 || mayBeColumn) && keys.isUsed(key) ? `parameters.${key}` : key;
    const values = valuesIn(key, value);
    if (values && LISTS.test(key)) return applyOverrides(scenario, { [key]: values });

    // A variant that removes the key has no use for a value.
    const yields = (owner: Mapping): boolean => (owner === vary ? finding && !values : owner[key] !== null);
    for (const owner of owners) if (yields(owner) && !(values && owner === scenario.sweep)) delete owner[key];
    if (!values) return applyOverrides(scenario, { [target]: value });

    if (looksDecimal(value, scenario.parameters, key)) {
      warnings.add(`${key}=${value} is a list of two values. Write a decimal with a point.`);
    }
    const path = finding && holds(vary, key) ? ["find", "vary", key] : ["sweep", key];
    // A new range is still one for each interval.
    const each = path[0] === "find" ? valueAt(scenario, [...path, "each"]) : undefined;
    overriding(key, () => {
      if (each && !isMapping(values)) throw new Fault("each: interval needs a range", "Write from:to:step.");
      assign(scenario, path.map(safeKey), each ? { ...values, each } : values);
    });
    return [path];
  });
  if (isMapping(scenario.sweep) && Object.keys(scenario.sweep).length === 0) delete scenario.sweep;
  return paths.flat();
}

function valuesIn(key: string, value: unknown): ReturnType<typeof shortForm> {
  return typeof value === "string" && !FREE_TEXT.test(key) && !CLOCK_TIME.test(`${key}=${value}`)
    ? overriding(key, () => shortForm(value))
    : undefined;
}

function variantsOf({ variants }: Mapping): unknown[] {
  return typeof variants === "object" && variants !== null ? Object.values(variants) : [];
}

function holds(owner: unknown, key: string): owner is Mapping {
  return isMapping(owner) && Object.hasOwn(owner, key);
}

/** Whether an override such as `rate=0,7` is probably a decimal comma: the scenario's own value is not an integer. */
function looksDecimal(value: unknown, parameters: unknown, key: string): boolean {
  const current = holds(parameters, key) ? parameters[key] : undefined;
  return /^\d+,\d+$/.test(String(value)) && typeof current === "number" && !Number.isInteger(current);
}
