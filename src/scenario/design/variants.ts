/** Named sets of changes: a mapping by name, a list with the name under `variant`, or a table. */
import { Fault, mapAll, quote, ScenarioError } from "../error.js";
import { LONG_UNITS } from "../expression/units.js";
import { LIMITS } from "../limits.js";
import { valueIn } from "../overrides.js";
import type { Entry } from "../read/entry.js";
import { isMapping, keysOf, type Mapping, safeKey } from "../text/plain.js";
import type { Change, Keys } from "./keys.js";

export interface Variant {
  readonly name: string | null;
  readonly changes: readonly Change[];
}

export interface VariantTable {
  readonly header: readonly string[];
  /** Each as long as the header. Numbers have a decimal point and no separator of thousands. */
  readonly rows: readonly (readonly string[])[];
}

const LABEL = "variant";

/** The file that `variants` names, if it does. The caller loads it. */
export function variantsFile(variants: unknown): string | undefined {
  const file = isMapping(variants) && Object.keys(variants).length === 1 ? variants.file : variants;
  return typeof file === "string" ? file : undefined;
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

/**
 * Converts a table to a list of variants. The names are in the column `variant`, or in a first column that is not a
 * key. An empty cell changes nothing.
 */
export function variantsIn({ header, rows }: VariantTable, section: Entry, keys: Keys): Mapping[] {
  const file = variantsFile(section.value);
  const refuse = (cause: string, remedy?: string): never => {
    throw new ScenarioError([{ file, cause, remedy }]);
  };
  if (rows.length === 0) refuse("there is no row below the header", "Give one row for each variant.");
  if (rows.length > LIMITS.points) refuse(`there are more than ${LIMITS.points} rows`, "Split the file.");
  const named = header.findIndex((heading) => heading.trim().toLowerCase() === LABEL);
  const columns = header.map((heading, index) => {
    const key = index === named ? LABEL : keys.spelling(heading.trim());
    if (key !== undefined || (index === 0 && named < 0)) return key ?? LABEL;
    if (rows.every((row) => (row[index] ?? "").trim() === "")) return "";
    return refuse(
      `the column ${quote(heading)} is not a parameter or key of the scenario`,
      "Rename or remove it, or list it under parameters.",
    );
  });
  if (named < 0 && LONG_UNITS.has(columns[0]) && !keys.isDeclared(columns[0])) {
    section.warn(
      `the column ${columns[0]} sets a parameter, which hides the unit of that name. If it names the rows, call it variant.`,
    );
  }
  const repeated = columns.find((key, index) => key !== "" && columns.indexOf(key) < index);
  if (repeated) refuse(`two columns set ${repeated}`, "Keep one of them.");
  const entry = (key: string, text: string, row: number): [string, unknown] => {
    try {
      return [safeKey(key), cellValue(text, key)];
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return refuse(`${key}, in row ${row + 1} below the header: ${error.message}`, error.remedy);
    }
  };
  return rows.map((cells, row) => {
    const given = columns.map((key, index) => [key, (cells[index] ?? "").trim()]).filter(([, text]) => text !== "");
    return Object.fromEntries(given.map(([key, text]) => entry(key, text, row)));
  });
}

function cellValue(text: string, key: string): unknown {
  if (key === LABEL) return text;
  return /^-?\d{1,15}(\.\d+)?$/.test(text) ? Number(text) : valueIn(text, key);
}
