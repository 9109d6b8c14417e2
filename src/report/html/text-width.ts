/** Fitting text into a plot, where no font can be measured. Widths are in pixels, and those of a wide sans-serif. */

import { addUp } from "../../scenario/add-up.js";
import { groupedBy } from "./figure.js";

export const FONT_SIZE = 13;

/** In ems; the first that fits counts. */
const WIDTHS: readonly [RegExp, number][] = [
  [/[ijlft.,:;' ]/, 0.36],
  [/[r()[\]\-/⁻⁰¹²³⁴-⁹]/, 0.42],
  [/[MWmw@%#…\u1100-\u{10ffff}]/u, 1],
  [/[\p{Lu}&<>=+×]/u, 0.78],
];
const DEFAULT_LETTER_WIDTH = 0.62;
/** A word or a number, or a piece of a long one, with the signs that follow it. */
const WORDS = /[\p{L}\p{N}.]{1,12}[^\p{L}\p{N}.]*|[^\p{L}\p{N}.]+/gu;

export function widthOf(text: string): number {
  const ems = [...text].map((letter) => WIDTHS.find(([kind]) => kind.test(letter))?.[1] ?? DEFAULT_LETTER_WIDTH);
  return FONT_SIZE * addUp(ems);
}

/** The middle is left out, since long names tend to differ in their ends, and a label ends in its unit. */
export function shortened(text: string, width: number): string {
  if (headOf(text, width) === text) return text;
  const head = headOf(text, (width - FONT_SIZE) / 2);
  const reversed = (letters: string): string => [...letters].reverse().join("");
  return `${head}…${reversed(headOf(reversed(text), width - FONT_SIZE - widthOf(head)))}`;
}

/**
 * Each of `texts` as `shorten` shortens it, and no two alike. Those that would be alike give up what they share instead,
 * and are numbered if even that does not tell them apart.
 */
export function keptDistinct(texts: readonly string[], shorten: (text: string) => string): string[] {
  const short = texts.map(shorten);
  for (const alike of clashesOf(short)) {
    const parts = differingParts(alike.map((at) => texts[at]));
    for (const [index, at] of alike.entries()) short[at] = shorten(parts[index]);
  }
  const taken = new Set<string>();
  return short.map((text, at) => {
    let name = text;
    for (let number = at + 1; taken.has(name); number += texts.length) name = shorten(`${number}: ${text}`);
    taken.add(name);
    return name;
  });
}

/** The indices of the texts that are equal, set by set. */
function clashesOf(texts: readonly string[]): number[][] {
  return [...groupedBy([...texts.keys()], (at) => texts[at]).values()].filter(({ length }) => length > 1);
}

/** The texts without the words at their start and at their end that all of them share. */
function differingParts(texts: readonly string[]): string[] {
  const all = texts.map((text): string[] => text.match(WORDS) ?? []);
  const least = all.reduce((fewest, { length }) => Math.min(fewest, length), Infinity);
  const isShared = (at: number): boolean => all.every((words) => words.at(at) === all[0].at(at));
  let [start, end] = [0, 0];
  while (start < least - 1 && isShared(start)) start++;
  while (start + end < least - 1 && isShared(-1 - end)) end++;
  return all.map((words) => `${start ? "…" : ""}${words.slice(start, words.length - end).join("")}${end ? "…" : ""}`);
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
