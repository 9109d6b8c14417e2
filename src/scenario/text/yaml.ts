/** Reads YAML, which includes JSON, with the `yaml` library, and enforces the limits on size and depth. */
import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { Fault, MOST_PROBLEMS, type Problem, ScenarioError } from "../error.js";
import { LIMITS } from "../limits.js";
import { type Document, duplicateKey } from "./document.js";
import { normaliseText, restoreSigns } from "./normalise.js";
import { NumberLists } from "./number-lists.js";
import { isMapping, type KeyPath, keepOrder, keysOf, type Mapping, safeKey, tooDeep, tooLarge } from "./plain.js";

const SYNTAX_REMEDIES: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces, not tabs.",
  BAD_INDENT: "Line up the keys of one level, and close every bracket.",
  BLOCK_AS_IMPLICIT_KEY: "Line up the keys of one level, and put text that contains a colon in quotes.",
  MULTILINE_IMPLICIT_KEY: "Write key: value, with a space after the colon.",
};

/** `file` is for messages. */
export function readYaml(text: string, file?: string): Document {
  return new YamlReader(text).read(file);
}

class YamlReader {
  private readonly numberLists: NumberLists;
  private readonly offsets = new WeakMap<object, Map<string, number>>();
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private readonly duplicates: Problem[] = [];
  private size = 0;
  /** Where the reader is, for a mistake that stops it. */
  private offset?: number;

  constructor(text: string) {
    this.numberLists = new NumberLists(normaliseText(text));
  }

  read(file?: string): Document {
    try {
      const value = this.convert(this.compose(this.numberLists.text), []);
      return { value, duplicates: this.duplicates, lineOf: (path) => this.lineOf(value, path) };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new ScenarioError([{ file, line: this.lineAt(this.offset), cause: error.message, remedy: error.remedy }]);
    }
  }

  private lineOf(root: unknown, path: KeyPath): number | undefined {
    let [value, offset]: [unknown, number | undefined] = [root, undefined];
    for (const key of path) {
      const found = this.offsets.get(value as object)?.get(key);
      if (found === undefined) break;
      [value, offset] = [(value as Mapping)[key], found];
    }
    return this.lineAt(offset);
  }

  private lineAt(offset?: number): number | undefined {
    return offset === undefined ? undefined : this.numberLists.lineAt(offset);
  }

  private compose(text: string): unknown {
    // The library's own search for duplicate keys takes quadratic time.
    const composer = new Composer({ uniqueKeys: false, schema: "core", resolveKnownTags: false });
    const [first, ...others] = composer.compose(this.tokens(text), true, text.length);
    const [error] = first.errors;
    if (error) {
      // Later syntax errors mostly follow from the first.
      this.offset = Math.min(error.pos[0], text.trimEnd().length);
      const remedy = SYNTAX_REMEDIES[error.code] ?? "Check the brackets, commas, quotes and indentation here.";
      throw new Fault(`not valid YAML or JSON: ${restoreSigns(error.message).slice(0, 200)}`, remedy);
    }
    const second = others.find(({ contents }) => !(isScalar(contents) && contents.value === null));
    this.offset = second?.range[0];
    if (second) throw new Fault("a second document starts here", "Keep one scenario in a file.");
    return first.contents;
  }

  /** Checks the depth while parsing, since the composer recurses. */
  private *tokens(text: string): Generator<CST.Token> {
    const parser = new Parser();
    for (const lexeme of lexemesOf(text)) {
      yield* parser.next(lexeme);
      this.offset = parser.offset;
      if (parser.stack.length > LIMITS.deepestNesting + 2) throw tooDeep();
    }
    yield* parser.end();
  }

  private convert(node: unknown, path: KeyPath): unknown {
    if (!isNode(node)) return null;
    this.offset = node.range?.[0];
    const sizeBefore = this.size;
    let value: unknown;
    if (isAlias(node)) value = this.expand(node.source);
    else if (isMap(node)) value = this.mapping(node, path);
    else if (isSeq(node)) value = this.list(node.items, path);
    else value = typeof node.value === "string" ? this.numberLists.restore(restoreSigns(node.value)) : node.value;
    this.size += typeof value === "string" ? value.length + 1 : 2;
    if (this.size > LIMITS.size) throw tooLarge();
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.size - sizeBefore });
    return value;
  }

  private expand(name: string): unknown {
    const anchor = this.anchors.get(name);
    if (!anchor)
      throw new Fault(
        `the alias *${name} refers to an anchor that is not yet defined, or that contains the alias`,
        `Define &${name} first.`,
      );
    this.size += anchor.size;
    return anchor.value;
  }

  private list(nodes: readonly unknown[], path: KeyPath): unknown[] {
    const list: unknown[] = [];
    const offsets = new Map<string, number>();
    for (const node of nodes) {
      const numbers = isScalar(node) ? this.numberLists.itemsFor(node.value) : undefined;
      if (numbers) {
        this.size += 2 * numbers.length;
        for (const item of numbers) list.push(item);
      } else {
        const index = String(list.length);
        offsets.set(index, (isNode(node) && node.range?.[0]) || 0);
        list.push(this.convert(node, [...path, index]));
      }
    }
    this.offsets.set(list, offsets);
    return list;
  }

  private mapping(node: YAMLMap, path: KeyPath): Mapping {
    const mapping: Mapping = {};
    const offsets = new Map<string, number>();
    const order: string[][] = [];
    for (const pair of node.items) {
      const name = this.convert(pair.key, path);
      if (typeof name === "object") throw new Fault("a key is missing or is not a name", "Write key: value.");
      const [key, offset] = [safeKey(String(name)), this.offset ?? 0];
      const value = this.convert(pair.value, [...path, key]);
      const first = offsets.get(key);
      if (first !== undefined && this.duplicates.length < MOST_PROBLEMS) {
        const [line, firstLine] = [offset, first].map((at) => this.numberLists.lineAt(at));
        this.duplicates.push(duplicateKey([...path, key], line, firstLine));
      }
      offsets.set(key, offset);
      order.push(key === "<<" ? [value].flat().filter(isMapping).flatMap(keysOf) : [key]);
      if (key === "<<") Object.assign(mapping, ...[value].flat().filter(isMapping).reverse(), { ...mapping });
      else mapping[key] = value;
    }
    keepOrder(mapping, order.flat());
    this.offsets.set(mapping, offsets);
    return mapping;
  }
}

/**
 * Lexes the whole text first, to refuse one that is too long. That takes a fifth of the time of parsing, and little
 * memory.
 */
function lexemesOf(text: string): string[] {
  const lexemes: string[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    if (lexemes.push(lexeme) <= LIMITS.lexemes) continue;
    throw new Fault(
      "the YAML has more than a million words, signs and spaces, apart from lists of plain numbers",
      "Write it as JSON, or move variants to a CSV file.",
    );
  }
  return lexemes;
}
