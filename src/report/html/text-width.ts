/** Fitting text into a plot, where no font can be measured. Widths are in pixels, and those of a wide sans-serif. */

export const FONT_SIZE = 13;

/** In ems; the first that fits counts. */
const WIDTHS: readonly [RegExp, number][] = [
  [/[ijlft.,:;' ]/, 0.36],
  [/[r()[\]\-/⁻⁰¹²³⁴-⁹]/, 0.42],
  [/[MWmw@%#…\u1100-\u{10ffff}]/u, 1],
  [/[\p{Lu}&<>=+×]/u, 0.78],
];
const DEFAULT_LETTER_WIDTH = 0.62;

export function widthOf(text: string): number {
  const ems = [...text].map((letter) => WIDTHS.find(([kind]) => kind.test(letter))?.[1] ?? DEFAULT_LETTER_WIDTH);
  return FONT_SIZE * ems.reduce((sum, em) => sum + em, 0);
}

export function shortened(text: string, width: number): string {
  return headOf(text, width) === text ? text : `${headOf(text, width - FONT_SIZE)}…`;
}

/** In at most `lines` lines, broken at spaces where there are any. */
export function wrapped(text: string, width: number, lines: number): string[] {
  const head = headOf(text, width);
  if (head === text || lines === 1) return [shortened(text, width)];
  const space = text.lastIndexOf(" ", head.length);
  const end = space > 0 ? space : head.length;
  return [text.slice(0, end), ...wrapped(text.slice(end).trimStart(), width, lines - 1)];
}

/** As much of the start as fits. */
function headOf(text: string, width: number): string {
  let [head, used] = ["", 0];
  for (const letter of text) {
    used += widthOf(letter);
    if (used > width) break;
    head += letter;
  }
  return head;
}
