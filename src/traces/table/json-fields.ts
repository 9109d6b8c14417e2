import { Fault } from "../../scenario/error.js";
import { numberCell } from "./records.js";

/** As many as a spreadsheet has. More suggest that the keys are data, such as the names of users. */
const MOST_COLUMNS = 2 ** 14;

interface Field {
  readonly name: string;
  /** Its column, or -1 while it has held nothing but objects. */
  index: number;
  readonly inner: Map<string, Field>;
}

/** The columns of a table in JSON. A nested field is named with dots, and a row that is no object by `column1`, ... */
export class JsonFields {
  readonly header: string[] = [];
  private readonly root: Field = { name: "", index: -1, inner: new Map() };
  private readonly spellsLists: boolean;

  /** Spelling out a list takes as long as parsing it, so a log, which has no use for one, gets `[...]` instead. */
  constructor(spellsLists: boolean) {
    this.spellsLists = spellsLists;
  }

  /** Adds the fields of `row` to the header. */
  learn(row: unknown): void {
    this.learnWithin(asObject(row), this.root);
  }

  /** A field that is missing or null gives an empty cell. */
  cellsOf(row: unknown): string[] {
    const cells: string[] = new Array(this.header.length).fill("");
    fill(cells, asObject(row), this.root, this.spellsLists);
    return cells;
  }

  private learnWithin(object: Row, parent: Field): void {
    for (const key in object) {
      const name = parent === this.root ? key : `${parent.name}.${key}`;
      const field = parent.inner.get(key) ?? { name, index: -1, inner: new Map() };
      parent.inner.set(key, field);
      const value = object[key];
      if (isObject(value)) this.learnWithin(value, field);
      else if (field.index < 0) field.index = this.columnOf(name);
    }
  }

  /** `{ "a.b": 1 }` and `{ "a": { "b": 1 } }` share a column. */
  private columnOf(name: string): number {
    if (this.header.length === MOST_COLUMNS)
      throw new Fault(`the rows have more than ${MOST_COLUMNS} different fields`, "Keep only those that are needed.");
    return this.header.includes(name) ? this.header.indexOf(name) : this.header.push(name) - 1;
  }
}

type Row = Readonly<Record<string, unknown>>;

function isObject(value: unknown): value is Row {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The lists of objects within `value`, as in `{ "data": [...] }`, each with its keys joined by dots. */
export function listsWithin(value: unknown, prefix = ""): { name: string; rows: unknown[] }[] {
  return Object.entries(isObject(value) ? value : {}).flatMap(([key, inner]) => {
    if (!Array.isArray(inner)) return listsWithin(inner, `${prefix}${key}.`);
    return isObject(inner[0]) ? { name: prefix + key, rows: inner } : [];
  });
}

function asObject(row: unknown): Row {
  if (isObject(row)) return row;
  return Object.fromEntries((Array.isArray(row) ? row : [row]).map((cell, index) => [`column${index + 1}`, cell]));
}

function fill(cells: string[], object: Row, parent: Field, spellsLists: boolean): void {
  for (const key in object) {
    const field = parent.inner.get(key);
    const value = object[key];
    if (field === undefined || value === null) continue;
    if (isObject(value)) fill(cells, value, field, spellsLists);
    else if (field.index >= 0) cells[field.index] = spellsLists || !Array.isArray(value) ? textOf(value) : "[...]";
  }
}

function textOf(value: unknown): string {
  if (typeof value === "number") return numberCell(value);
  return typeof value === "string" ? value.trim() : JSON.stringify(value);
}
