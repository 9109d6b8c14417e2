/** The frame of a page and its plain parts. Nothing here loads the plotting libraries. */
import { type Cell, type DetailedLine, filled, printable, type Style, type TableColumn } from "../text.js";
import { Markup, type MarkupContent, markup } from "./markup.js";
import { STYLE } from "./style.js";

/** The page can fetch nothing, whatever it holds. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/** A button saves its `data-text` or, without one, the plot beside it. */
const SCRIPT = `
for (const button of document.querySelectorAll("button[data-file]")) {
  button.addEventListener("click", () => {
    const { file, text } = button.dataset;
    const content = text ?? new XMLSerializer().serializeToString(button.closest("figure").querySelector("svg"));
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: file }).click();
  });
}
`;

/** A cell longer than this may wrap. */
const LONGEST_UNBROKEN = 36;
/** On a phone, a first column longer than this wraps, so that the others have room to pass it. */
const LONGEST_PINNED = 16;

export function page(title: string, version: string, body: MarkupContent): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
<p class="brand">slotq ${version}</p>
<h1>${title}</h1>
${body}
</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}

export function section(heading: string, ...body: MarkupContent[]): Markup {
  return markup`<section>\n<h2>${heading}</h2>\n${body}</section>\n`;
}

export function notes(lines: readonly string[]): Markup {
  return markup`${lines.map((line) => markup`<p class="note">${line}</p>\n`)}`;
}

/** A coloured box. The first line is its headline. */
export function banner(style: Style, lines: readonly (string | DetailedLine)[]): MarkupContent {
  const detail = (text: string): Markup => markup`<p class="detail">${text}</p>`;
  const body = lines.map((line) =>
    typeof line === "string" ? markup`<p>${line}</p>` : markup`<p>${line.text}</p>${line.details.map(detail)}`,
  );
  return lines.length > 0 && markup`<div class="banner ${style}">${body}</div>\n`;
}

export function warningList(warnings: readonly string[]): MarkupContent {
  const items = warnings.map((warning) => markup`<li>${warning}</li>`);
  const heading = warnings.length === 1 ? "Warning" : "Warnings";
  return warnings.length > 0 && markup`<div class="banner yellow"><p>${heading}</p><ul>${items}</ul></div>\n`;
}

/**
 * An HTML table, from the same columns as a table for the terminal.
 * On a phone it scrolls sideways under its first column or, if `stacked`, gives each row a few lines.
 */
export function table<Row>(layout: readonly TableColumn<Row>[], rows: readonly Row[], stacked = false): Markup {
  const columns = filled(layout, rows).map(({ heading, right, cells }, index) => {
    const isProse = [heading, ...cells.map(({ text }) => text)].some(({ length }) => length > LONGEST_UNBROKEN);
    const isLong = [heading, ...cells.map(({ text }) => text)].some(({ length }) => length > LONGEST_PINNED);
    const classes = [isProse ? "prose" : right && "right", index === 0 && isLong && "long"].filter(Boolean);
    return { heading, cells, style: classes.length > 0 && markup` class="${classes.join(" ")}"` };
  });
  const head = columns.map(({ heading, style }) => markup`<th${style}>${heading}</th>`);
  const data = ({ heading, cells, style }: (typeof columns)[number], row: number): Markup =>
    markup`<td${style}${stacked && markup` data-heading="${heading}"`}>${cellOf(cells[row])}</td>`;
  const body = rows.map((_, row) => {
    return markup`<tr>${columns.map((column) => data(column, row))}</tr>\n`;
  });
  return markup`<div class="scroll" tabindex="0"><table${stacked && markup` class="stacked"`}><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>\n`;
}

function cellOf({ text, style }: Cell): MarkupContent {
  return style && text !== "" ? markup`<span class="tag ${style}">${printable(text)}</span>` : printable(text);
}

/** Without `text`, it saves the plot of its figure. */
export function saveButton(label: string, file: string, text?: string): Markup {
  const content = text !== undefined && markup` data-text="${text}"`;
  return markup`<button type="button" data-file="${file}"${content}>${label}</button>`;
}
