import { Fault, quote } from "../error.js";
import { LIMITS } from "../limits.js";

export interface Token {
  readonly kind: "number" | "name" | "selectors" | "symbol" | "end";
  readonly text: string;
  /** Whether white space comes before it. */
  readonly spaced: boolean;
}

const LOOK_ALIKES: Readonly<Record<string, string>> = {
  "−": "-",
  "–": "-",
  "×": "*",
  "·": "*",
  "÷": "/",
  "≥": ">=",
  "≤": "<=",
  "**": "^",
  "==": "=",
};

const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y],
  // A quantile such as p99.9 is one word.
  ["name", /(?<=\.\s*)[pP]\d+(?:\.\d+)?|[\p{L}_][\p{L}\d_]*/uy],
  ["selectors", /\[[^[\]]*\]/y],
  ["symbol", /[<>]=|[-+*/^(),.<>=%]/y],
];

/** The tokens of an expression, followed by an `end` token. */
export function tokenise(expression: string): Token[] {
  if (expression.length > LIMITS.expression) {
    throw new Fault(
      `the expression has ${expression.length} characters, and the limit is ${LIMITS.expression}`,
      "Move parts of it into parameters.",
    );
  }
  const text = expression
    .replace(/[−–×·÷≥≤]|\*\*|==/g, (sign) => LOOK_ALIKES[sign])
    .replace(/\s+/g, " ")
    .trim();
  const tokens: Token[] = [];
  for (let position = 0; position < text.length; ) {
    const spaced = text[position] === " ";
    if (spaced) position++;
    const token = tokenAt(text, position, spaced);
    tokens.push(token);
    position += token.text.length;
  }
  return [...tokens, { kind: "end", text: "", spaced: false }];
}

function tokenAt(text: string, position: number, spaced: boolean): Token {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) return { kind, text: match[0], spaced };
  }
  throw new Fault(
    `${quote(text[position])} has no meaning in ${quote(text)}`,
    "An expression has numbers, names, + - * / ^ and parentheses.",
  );
}
