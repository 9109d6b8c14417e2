/** Decides what each column of a forecast is for: it sets a key, it names the rows, or it is left out. */
import { quote, ScenarioError } from "../error.js";
import type { Entry } from "../read/entry.js";
import { nearest, plainSpelling, suggestion } from "../suggest.js";
import { LABEL, TIME_OR_DATE, type VariantTable } from "./table.js";

/** What the columns may set. */
export interface Settable {
  /** The key that a heading means, if any. */
  spelling(heading: string): string | undefined;
  /** The parameters, for which a heading may be a misspelling. */
  readonly names: readonly string[];
  /** Those of `names` that no column can set, since they are swept or searched. */
  readonly varied: readonly string[];
}

/** Sections that take no plain value. An export's column of such a name holds something else. */
const SECTIONS = ["arrivals", "queue", "server"];

/** For each column, its key, `LABEL`, or undefined if it is left out. `section` holds `file` and `columns`. */
export function keysOfColumns(
  table: VariantTable,
  file: string,
  section: Entry,
  settable: Settable,
): (string | undefined)[] {
  const { header, rows, written = header } = table;
  const refuse = (cause: string, remedy?: string): never => {
    throw new ScenarioError([{ file, cause, remedy }]);
  };
  const mapped = mappedColumns(table, file, section, settable);
  const keys = header.map((heading, index) => {
    if (mapped.has(index)) return mapped.get(index);
    const key = heading.toLowerCase() === LABEL ? LABEL : settable.spelling(heading);
    const isSection = key !== undefined && SECTIONS.includes(key) && !settable.names.includes(key);
    const isPlain = isSection && !rows.some((row) => /^(\{|null$|~$)/.test(row[index]));
    return isPlain || [...mapped.values()].includes(key) ? undefined : key;
  });
  const repeated = keys.find((key, index) => key !== undefined && keys.indexOf(key) < index);
  if (repeated) refuse(`two columns set ${repeated}`, "Keep one of them.");
  const labelling = keys.includes(LABEL) ? 0 : labelColumns(rows, keys);
  keys.fill(LABEL, 0, labelling);
  const timed = keys.findIndex((key, index) => key === undefined && TIME_OR_DATE.test(rows[0]?.[index] ?? ""));
  if (timed >= 0 && !keys.includes(LABEL)) keys[timed] = LABEL;

  const mapping = (name: string, heading: string): string =>
    `${section.path[0]}.columns.${name}=${JSON.stringify(heading)}`;
  const open = settable.names.filter((name) => ![...mapped.values(), ...settable.varied].includes(name));
  const unset = open.filter((name) => !keys.includes(name));
  const unused = header.filter(
    (heading, index) =>
      keys[index] === undefined && !table.copies?.includes(heading) && rows.some((row) => row[index] !== ""),
  );
  for (const heading of unused) {
    const meant = nearest(heading, open) ?? unset.find((name) => mentions(heading, name));
    if (meant === undefined) continue;
    const remedy = `Did you mean ${meant}? Map it with ${mapping(meant, heading)}, or else rename or remove it.`;
    refuse(`the column ${quote(heading)} is not a parameter or key of the scenario`, remedy);
  }
  if (unused.length > 0 && keys.every((key) => key === undefined || key === LABEL)) {
    const remedy = `Map a column to each parameter that it gives, as in ${mapping("NAME", unused[0])}. ${suggestion("", unset)}`;
    refuse(`none of the columns ${written.map(quote).join(", ")} is a parameter or key of the scenario`, remedy);
  }
  if (unused.length > 0)
    section.warn(
      `${file}: left out, since the scenario does not use them: the columns ${unused.map(quote).join(", ")}. ${section.path[0]}.columns maps a heading to a parameter.`,
    );
  const hidden = labelling > 0 && nearest(header[0], unset);
  if (hidden)
    section.warn(`${file}: the column ${quote(header[0])} only names the rows. If it is ${hidden}, rename it.`);
  return keys;
}

/** The key of each column that `columns` names, by its index. */
function mappedColumns(
  { header, written = header }: VariantTable,
  file: string,
  section: Entry,
  settable: Settable,
): Map<number, string | undefined> {
  const mapped = new Map<number, string | undefined>();
  if (!section.child("columns").present) return mapped;
  const columns = section.child("columns");
  for (const name of columns.keys()) {
    const entry = columns.child(name);
    const key = name === LABEL ? LABEL : settable.spelling(name);
    if (key === undefined && header.includes(name))
      entry.fail("the heading belongs on the right", `Write ${entry.text()}: ${JSON.stringify(name)}.`);
    if (key === undefined) entry.fail("the scenario has no such parameter or key", suggestion(name, settable.names));
    const matching = header.filter((heading) => plainSpelling(heading) === plainSpelling(entry.text()));
    if (matching.length === 0 && written.includes(entry.text()))
      entry.fail(
        `the column ${quote(entry.text())} gives the times of the rows`,
        "Map another column, or remove this key.",
      );
    if (matching.length === 0)
      entry.fail(`${file} has no column ${quote(entry.text())}`, suggestion(entry.text(), written));
    if (matching.length > 1)
      entry.fail(`two columns of ${file} are named ${quote(entry.text())}`, "Rename one of them.");
    if (mapped.has(header.indexOf(matching[0])))
      entry.fail(
        `the column ${quote(matching[0])} is mapped twice`,
        "Map it once, and define the other parameter by that one.",
      );
    mapped.set(header.indexOf(matching[0]), key);
  }
  return mapped;
}

/** How many of the first columns name the rows: one, or as many as it takes to tell them apart, as a date and a time do. */
function labelColumns(rows: VariantTable["rows"], keys: readonly (string | undefined)[]): number {
  for (let count = 1; count <= keys.length && keys[count - 1] === undefined; count++) {
    const labels = new Set(rows.map((row) => row.slice(0, count).join("\n")));
    const isFigure = count > 1 && rows.every((row) => !Number.isNaN(Number(row[count - 1])));
    if (isFigure) break;
    if (labels.size === rows.length) return count;
  }
  return keys[0] === undefined ? 1 : 0;
}

/** Whether `name` is a word of `heading`, as calls is of "Calls Offered" and of "offeredCalls". */
function mentions(heading: string, name: string): boolean {
  const words = heading
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\d]+/u);
  return name.length > 2 && words.includes(name.toLowerCase());
}
