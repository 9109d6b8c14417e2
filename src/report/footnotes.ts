/** Numbered footnotes for the reasons of a table's rows. */
import { clausesToShow, joinReasons } from "../reasons.js";

interface Footnotes {
  /** For each reason, its marks: `[1][3]`. */
  readonly marks: readonly string[];
  readonly lines: readonly string[];
}

/** Each clause is given once, however many rows have it. Clauses that always come together make one footnote. */
export function footnotesOf(reasons: readonly (string | undefined)[]): Footnotes {
  const rows = reasons.map(clausesToShow);
  const notes = new Map<string, string[]>();
  for (const clause of new Set(rows.flat())) {
    const users = rows.map((row) => Number(row.includes(clause))).join("");
    notes.set(users, [...(notes.get(users) ?? []), clause]);
  }
  const numbered = [...notes.values()].map((clauses, index) => ({ clauses, mark: `[${index + 1}]` }));
  return {
    marks: rows.map((row) => numbered.map(({ clauses, mark }) => (row.includes(clauses[0]) ? mark : "")).join("")),
    lines: numbered.map(({ clauses, mark }) => `${mark} ${joinReasons(clauses)}`),
  };
}
