/** Reads `where`, which chooses the rows of a file. */

import { mapAll, quote } from "../../error.js";
import { denoise } from "../../expression/formula.js";
import type { Comparison, RowCondition, RowSelection } from "../../model/log-rows.js";
import { ANY } from "../../range.js";
import { isMapping } from "../../text/plain.js";
import { Entry } from "../entry.js";

type Clause = RowCondition[];

const COMPARISON = /^\s*("[^"]*"|'[^']*'|[^<>=!]+?)\s*(<=|>=|!=|<>|==?|<|>)\s*("[^"]*"|'[^']*'|[^<>=\s].*?)\s*$/;
/** A value such as "> 0". Text such as "<none>" is no comparison. */
const HALF_COMPARISON = /^\s*(!=|[<>]=?(?=\s|[-+.\d]))/;
const SYNONYMS: Readonly<Record<string, Comparison>> = { "==": "=", "<>": "!=" };
const EXAMPLES =
  'Write, for example, where: talk > 0 or where: { queue: [sales, support] }. Put text with "and" or "or" in quotes.';

/** `headingOf` gives the column that a name stands for. */
export function readWhere(entry: Entry, headingOf = (name: string): string => name): RowSelection {
  const parts = Array.isArray(entry.value) ? entry.list(readClauses).flat() : readClauses(entry);
  const clauses = parts.map((clause) => clause.map((own) => ({ ...own, column: headingOf(own.column) })));
  return { clauses, nanoseconds: entry.reading.scope.nanoseconds };
}

function readClauses(entry: Entry): Clause[] {
  if (isMapping(entry.value)) return readColumns(entry, "");
  const text = entry.text();
  const clauses = splitAt("and|&&", text).map((part) => splitAt("or|\\|\\|", part));
  if (clauses.length > 1 && clauses.some((clause) => clause.length > 1))
    entry.fail("mixes and with or", "Write a list of conditions that must all hold, as in [a > 0, b = 1 or c = 1].");
  return clauses.map((clause) => clause.map((part) => readCondition(entry, part)));
}

/** An override such as `where.request.method=GET` nests the parts of a field's name. */
function readColumns(entry: Entry, prefix: string): Clause[] {
  return mapAll(entry.keys(), (key) => {
    const [own, column] = [entry.child(key), prefix + key];
    if (isMapping(own.value)) return readColumns(own, `${column}.`);
    const conditions = Array.isArray(own.value)
      ? own.list((item) => readValue(item, column))
      : [readValue(own, column)];
    // As alternatives, "!= a" and "!= b" would keep every row, and so would "> 0" and "< 60".
    return conditions.some(({ comparison }) => comparison === "=") ? [conditions] : conditions.map((one) => [one]);
  }).flat();
}

function readValue(entry: Entry, column: string): RowCondition {
  const value = entry.text();
  if (!HALF_COMPARISON.test(value)) return { column, comparison: "=", value };
  const [[condition], ...others] = splitAt("and|or", value).map((part) => [readCondition(entry, `cell ${part}`)]);
  return others.length === 0 ? { ...condition, column } : entry.fail("takes one comparison", EXAMPLES);
}

/** Splits at words that stand outside quotes. */
function splitAt(words: string, text: string): string[] {
  const parts = [""];
  const word = new RegExp(`(?<=^|[\\s=])(?:"[^"]*"|'[^']*')|(\\s(?:${words})(?=\\s))|[^]`, "gi");
  for (const [piece, separator] of text.matchAll(word)) {
    if (separator) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts;
}

function readCondition(entry: Entry, text: string): RowCondition {
  const [, column, written, value] =
    COMPARISON.exec(text) ?? entry.fail(`${quote(text.trim())} does not compare a column with a value`, EXAMPLES);
  const comparison = SYNONYMS[written] ?? (written as Comparison);
  const isOrdered = comparison !== "=" && comparison !== "!=";
  return { column: unquoted(column), comparison, value: (isOrdered && computed(entry, value)) || unquoted(value) };
}

/** The value of `text` if it uses a parameter. A time keeps its unit, since the numbers in the file may have another. */
function computed(entry: Entry, text: string): string | undefined {
  const { reading, path } = entry;
  const { parameterNames, isScheduled, nanoseconds } = reading.scope;
  const names = (text.match(/(?<![\w.])[a-z_]\w*/gi) ?? []).filter((name) => parameterNames.has(name));
  if (names.length === 0) return undefined;
  const scheduled = names.find((name) => isScheduled?.(name));
  if (scheduled)
    entry.fail(
      `${scheduled} changes with the schedule, but the same rows are used in every interval`,
      "Compare with a constant, or schedule the keys of a fitted distribution, such as its mean.",
    );
  const bound = new Entry(reading, { text }, "text", path).as("any");
  const value = bound.number(ANY);
  const isTime = bound.dimensions().some(({ power }) => power === 1);
  return isTime ? `${denoise((value * nanoseconds) / 1e9)}s` : String(value);
}

function unquoted(text: string): string {
  return text.replace(/^(["'])(.*)\1$/, "$2");
}
