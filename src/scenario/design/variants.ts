/** Named sets of changes: a mapping by name, a list with the name under `variant`, or a table. */
import { mapAll } from "../error.js";
import { LONG_UNITS } from "../expression/units.js";
import { rowsIn } from "../forecast/rows.js";
import { LABEL, type VariantTable } from "../forecast/table.js";
import { applyOverrides, type Overrides } from "../overrides.js";
import type { Entry } from "../read/entry.js";
import { TABLE } from "../schema/design.js";
import { isMapping, type KeyPath, keysOf, type Mapping, valueAt } from "../text/plain.js";
import { type Change, Keys } from "./keys.js";

export interface Variant {
  readonly name: string | null;
  readonly changes: readonly Change[];
}

/** The file that `variants` names, if it does. The caller loads it. */
export function variantsFile(variants: unknown): string | undefined {
  const file = isMapping(variants) ? variants.file : variants;
  return typeof file === "string" ? file : undefined;
}

/** Applies the overrides of `variants` and of the keys within it. `variants=day.csv` is short for a mapping with `file`. */
export function overrideVariants(scenario: Mapping, overrides: Overrides): KeyPath[] {
  const { variants, "variants.file": file } = overrides;
  const paths = applyOverrides(scenario, { variants });
  const within = Object.entries(overrides).filter(([key]) => key.startsWith("variants."));
  if (within.length === 0) return paths;
  if (typeof scenario.variants === "string") scenario.variants = { file: scenario.variants };
  if (typeof file === "string" && variantsFile(scenario.variants) === undefined) scenario.variants = {};
  // A heading is text, whatever YAML would make of it; and a mapped key may have dots.
  for (const [key, value] of within) {
    const name = /^variants\.columns\.(.+)/.exec(key)?.[1];
    const isHeading = name !== undefined && variantsFile(scenario.variants) !== undefined && value !== "null";
    const section = scenario.variants as Mapping;
    if (isHeading)
      section.columns = { ...(section.columns as Mapping), [name]: String(value).replace(/^"(.*)"$/, "$1") };
    else paths.push(...applyOverrides(scenario, { [key]: value }));
  }
  return paths;
}

export function readVariants(section: Entry, keys: Keys): Variant[] {
  if (!section.present) return [{ name: null, changes: [] }];
  const listed = Array.isArray(section.value);
  const entries = listed ? section.list((item) => item) : section.keys().map((name) => section.child(name));
  if (entries.length === 0) section.fail("has no variants", "Give at least one, or remove the key.");
  return mapAll(entries, (entry, index) => {
    const given = entry.present ? entry.keys().filter((key) => !listed || key !== LABEL) : [];
    const name = listed ? (entry.child(LABEL).optional((label) => label.text()) ?? String(index + 1)) : entry.path[1];
    return { name, changes: mapAll(given, (key) => changesAt(entry.child(key), keys)).flat() };
  });
}

/** The variants in a form whose order JSON keeps: a mapping with names such as 900 and 1000 may have to be a list. */
export function inOrder(variants: unknown): unknown {
  if (!isMapping(variants)) return variants;
  const names = keysOf(variants);
  const keepsOrder = Object.keys(variants).every((name, index) => name === names[index]);
  if (keepsOrder || names.some((name) => LABEL in Object(variants[name]))) return variants;
  return names.map((name) => ({ [LABEL]: name, ...(variants[name] as Mapping | null) }));
}

/** `parameters: { rate: 1 }` changes that parameter and keeps the others. */
function changesAt(entry: Entry, keys: Keys): Change[] {
  const key = entry.path[entry.path.length - 1];
  const change = (at: Entry, text: string): Change => ({
    ...at.locateFaults(() => keys.resolve(text)),
    value: at.value,
    origin: at.path,
  });
  if (key !== "parameters") return [change(entry, key)];
  return entry.keys().map((name) => change(entry.child(name), `parameters.${name}`));
}

/** Converts a table to a list of variants. */
export function variantsIn(table: VariantTable, section: Entry, { variants, ...scenario }: Mapping): Mapping[] {
  const keys = new Keys(scenario);
  const namesAt = (...path: string[]): string[] => Object.keys(valueAt(scenario, path) ?? {});
  const file = variantsFile(variants) as string;
  section.replace(isMapping(variants) ? variants : { file });
  section.fields(TABLE);
  const rows = rowsIn(table, file, section, {
    spelling: (heading) => keys.spelling(heading),
    names: namesAt("parameters"),
    varied: [...namesAt("sweep"), ...namesAt("find", "vary")],
  });
  const [first = ""] = Object.keys(rows[0]);
  if (!rows.some((row) => LABEL in row) && LONG_UNITS.has(first) && !keys.isDeclared(first)) {
    section.warn(
      `the column ${first} sets a parameter, which hides the unit of that name. If it names the rows, call it variant.`,
    );
  }
  return rows;
}
