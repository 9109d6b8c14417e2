/** Plain text for a terminal. */
import { grouped } from "../scenario/text/wording.js";

export type Style = "bold" | "dim" | "red" | "green" | "yellow";

const STYLE_CODES: Readonly<Record<Style, number>> = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

const TERMINAL_WIDTH = 80;
const GAP = "  ";

export interface Cell {
  readonly text: string;
  readonly style?: Style;
}

export interface TableColumn<Row> {
  readonly heading: string;
  readonly right?: boolean;
  /** Whether a terminal does without it, if the table would otherwise be too wide. */
  readonly optional?: boolean;
  readonly cell: (row: Row) => string | Cell;
}

/** A line, and further lines to indent below it. */
export interface DetailedLine {
  readonly text: string;
  readonly details: readonly string[];
}

/** A table, before it is laid out for a terminal or a page. */
export interface TextTable<Row> {
  readonly layout: readonly TableColumn<Row>[];
  readonly rows: readonly Row[];
  readonly footnotes: readonly string[];
}

/** A user's text on one line, without the characters that a terminal would obey or that reorder a line. */
export function printable(text: string): string {
  return text.replace(/[\t\n\r]+/g, " ").replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

export function styled(text: string, style: Style | undefined, colour: boolean): string {
  return colour && style && text !== "" ? `\u001b[${STYLE_CODES[style]}m${text}\u001b[0m` : text;
}

export function asCell(value: string | Cell): Cell {
  return typeof value === "string" ? { text: value } : value;
}

/** Each column with its cells. One with nothing in it is left out. */
export function filled<Row>(
  layout: readonly TableColumn<Row>[],
  rows: readonly Row[],
): (TableColumn<Row> & { cells: Cell[] })[] {
  return layout
    .map((column) => ({ ...column, cells: rows.map(column.cell).map(asCell) }))
    .filter(({ cells }) => cells.some(({ text }) => text !== ""));
}

/** A heading line and a line a row, in aligned columns. */
export function columns<Row>(layout: readonly TableColumn<Row>[], rows: readonly Row[], colour = false): string[] {
  const padded = filled(layout, rows).map(({ heading, right, cells: body }) => {
    const cells = [{ text: heading, style: "dim" } as const, ...body];
    const texts = cells.map(({ text }) => printable(text));
    const width = texts.reduce((widest, { length }) => Math.max(widest, length), 0);
    return texts.map((text, line) => {
      const [content, padding] = [styled(text, cells[line].style, colour), " ".repeat(width - text.length)];
      return right ? padding + content : content + padding;
    });
  });
  return (padded[0] ?? []).map((_, line) =>
    padded
      .map((column) => column[line])
      .join(GAP)
      .trimEnd(),
  );
}

/**
 * As `columns`, within the width of a terminal if that can be done: first without the optional columns, and then with a
 * line of its own for each long cell of the first column.
 */
export function fittedColumns<Row>(
  layout: readonly TableColumn<Row>[],
  rows: readonly Row[],
  colour: boolean,
): string[] {
  const widthOf = (some: readonly TableColumn<Row>[]): number =>
    Math.max(...columns(some, rows).map(({ length }) => length));
  if (widthOf(layout) <= TERMINAL_WIDTH) return columns(layout, rows, colour);
  const [first, ...others] = layout.filter(({ optional }) => !optional);
  const room = Math.max(first.heading.length, TERMINAL_WIDTH - widthOf(others) - GAP.length);
  const isLong = (row: Row): boolean => asCell(first.cell(row)).text.length > room;
  const [heading, ...lines] = columns(
    [{ ...first, cell: (row) => (isLong(row) ? " " : first.cell(row)) }, ...others],
    rows,
    colour,
  );
  return [
    heading,
    ...rows.flatMap((row, index) => [...(isLong(row) ? columns([first], [row], colour).slice(1) : []), lines[index]]),
  ];
}

/** Groups of lines, with an empty line between those that have any. */
export function paragraphs(groups: readonly (readonly string[])[]): string {
  return groups
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

/** `1 case`, `12,000 cases`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
