/** Plain text for a terminal. */

export type Style = "bold" | "dim" | "red" | "green" | "yellow";

const STYLE_CODES: Readonly<Record<Style, number>> = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export interface Cell {
  readonly text: string;
  readonly style?: Style;
}

export interface TableColumn<Row> {
  readonly heading: string;
  readonly right?: boolean;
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

/** Each column with its cells. One with nothing in it is left out. */
export function filled<Row>(
  layout: readonly TableColumn<Row>[],
  rows: readonly Row[],
): (TableColumn<Row> & { cells: Cell[] })[] {
  const asCell = (value: string | Cell): Cell => (typeof value === "string" ? { text: value } : value);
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
      .join("  ")
      .trimEnd(),
  );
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

/** `a, b and c`. A long list ends in "and 3 more". */
export function listed(names: readonly string[], most = 5): string {
  const items = names.length > most ? [...names.slice(0, most - 1), `${grouped(names.length - most + 1)} more`] : names;
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}

/** With commas between thousands. `toLocaleString` would load Intl, which takes as long as a small solve. */
export function grouped(value: number): string {
  return String(value).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}
