/**
 * The YAML library needs a kilobyte for each value, so long lists of plain numbers, and lists of such lists, are taken
 * out of the text and parsed as JSON. Each leaves a placeholder: one item that stands for all those taken out.
 */
import { LIMITS } from "../limits.js";
import { countBelow } from "../sorted.js";
import { blockAt, numbersIn } from "./number-syntax.js";
import { tooDeep } from "./plain.js";

const LONG_ROW = /\[[-+\d.eE,\s]{200}[-+\d.eE,\s]*\]/g;
const BRACKETED = /\[[-+\d.eE,\s[\]]*/g;
/** From this many characters on, a list of rows is taken out whole. Its rows then share one line number in messages. */
const LONG_LIST = 10_000;
/** A Unicode noncharacter, and the index of a list. */
const PLACEHOLDER = /\ufdd3(\d+)/g;

export class NumberLists {
  /** What is left for the library to read. */
  readonly text: string;
  private readonly taken: { readonly items: unknown[]; readonly text: string }[] = [];
  private lineEnds?: { offsets: number[]; lines: number[] };

  constructor(text: string) {
    const rest =
      text.length < LONG_LIST ? text : this.withoutBlocks(text).replace(BRACKETED, (run) => this.withoutLongLists(run));
    this.text = rest.replace(LONG_ROW, (row) => this.bracketed(row));
  }

  /** The items that `item` stands for, if it is a placeholder. */
  itemsFor(item: unknown): unknown[] | undefined {
    return typeof item === "string" && /^\ufdd3\d+$/.test(item) ? this.taken[Number(item.slice(1))]?.items : undefined;
  }

  /** Puts back the lists that turned out to be inside a string. */
  restore(text: string): string {
    return text.replace(PLACEHOLDER, (placeholder, index) => this.taken[index]?.text ?? placeholder);
  }

  /** The line of the original at `offset` in `text`. */
  lineAt(offset: number): number {
    this.lineEnds ??= this.findLineEnds();
    return this.lineEnds.lines[countBelow(this.lineEnds.offsets, offset)];
  }

  private findLineEnds(): { offsets: number[]; lines: number[] } {
    const [offsets, lines] = [[] as number[], [1]];
    for (const { index, 1: placeholder } of this.text.matchAll(/\n|\ufdd3(\d+)/g)) {
      const breaks =
        placeholder === undefined ? 1 : (this.taken[Number(placeholder)]?.text.split("\n").length ?? 1) - 1;
      lines.push(lines[offsets.push(index) - 1] + breaks);
    }
    return { offsets, lines };
  }

  private placeholderFor(items: unknown[], text: string): string {
    return `\ufdd3${this.taken.push({ items, text }) - 1}`;
  }

  private bracketed(list: string): string {
    const items = numbersIn(list);
    return Array.isArray(items) ? `[${this.placeholderFor(items, list.slice(1, -1))}]` : list;
  }

  /** `run` holds nothing but numbers and brackets, which need not match. Takes out its outermost long lists. */
  private withoutLongLists(run: string): string {
    if (run.length < LONG_LIST) return run;
    const open: number[] = [];
    const spans: [from: number, to: number][] = [];
    for (let at = 0; at < run.length; at++) {
      if (run[at] === "[") open.push(at);
      if (open.length > LIMITS.deepestNesting) throw tooDeep();
      const from = run[at] === "]" ? open.pop() : undefined;
      if (from === undefined || at - from < LONG_LIST) continue;
      while (spans.length > 0 && spans[spans.length - 1][0] > from) spans.pop();
      spans.push([from, at + 1]);
    }
    const parts = spans.map(
      ([from, to], i) => run.slice(spans[i - 1]?.[1], from) + this.bracketed(run.slice(from, to)),
    );
    return parts.join("") + run.slice(spans.at(-1)?.[1]);
  }

  /** Takes out long block lists, with one item on each line. The last item stays, since later lines may continue it. */
  private withoutBlocks(text: string): string {
    if (!/- [-\d[]/.test(text)) return text;
    const lines = text.split("\n");
    const kept: string[] = [];
    for (let first = 0; first < lines.length; ) {
      const { items, last, end } = blockAt(lines, first);
      const body = last > first ? lines.slice(first, last).join("\n") : "";
      const isLong = body.length >= LONG_LIST;
      if (isLong) {
        const dash = body.indexOf("-") + 2;
        kept.push(body.slice(0, dash) + this.placeholderFor(items.slice(0, -1), body.slice(dash)));
      }
      for (let line = isLong ? last : first; line < end; line++) kept.push(lines[line]);
      first = end;
    }
    return kept.join("\n");
  }
}
