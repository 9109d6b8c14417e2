/** A recursive-descent parser of expressions, measure names and constraints. `foldConstants` gives them meaning. */
import { Fault, quote } from "../error.js";
import { LIMITS } from "../limits.js";
import type { Relation } from "../measures/measure.js";
import { suggestion } from "../suggest.js";
import type { Operator } from "./formula.js";
import { type Token, tokenise } from "./tokens.js";
import { LONG_UNITS, UNIT_LIST, UNITS } from "./units.js";

export type Expression =
  /** `unit` is one of time, or `%`. `per` tells `400/s` from `400s`. */
  | { readonly type: "number"; readonly value: number; readonly unit?: string; readonly per?: boolean }
  | Operation
  | Reference;

export interface Operation {
  readonly type: "operation";
  readonly operator: Operator;
  readonly operands: readonly Expression[];
  /** Marks `x / 8/d`, which divides x by a rate if `d` turns out to be the unit. */
  readonly byRate?: boolean;
}

/** An expression with its source text, without spaces. */
export interface Written {
  readonly expression: Expression;
  readonly text: string;
}

/** A parameter, variable or measure: `rate`, `delay[high].p99`, `P(wait>20s)`, `answeredWithin(5)`, `wait.moment(3)`. */
export interface Reference {
  readonly type: "reference";
  readonly name: string;
  readonly selectors: readonly string[];
  readonly statistic?: string;
  readonly argument?: Written;
  readonly event?: { readonly relation: Relation; readonly threshold: Written };
}

export interface Inequality {
  readonly left: Written;
  readonly relation: Relation;
  readonly right: Written;
}

const FUNCTIONS: readonly Operator[] = ["min", "max", "floor", "ceil", "sqrt", "exp", "log", "sin", "cos"];
const RELATIONS: readonly Relation[] = [">", ">=", "<", "<=", "="];
export const DECIMAL_COMMA = "Write decimals with a point (0.7) and large numbers without separators (1000).";

export function parseExpression(text: string): Expression {
  const parser = new Parser(text);
  return parser.finish(parser.sum());
}

/** A constraint such as `answeredWithin(20s) >= 0.8`. */
export function parseInequality(text: string): Inequality {
  const parser = new Parser(text);
  return parser.finish({ left: parser.written(), relation: parser.relation(), right: parser.written() });
}

function operation(operator: Operator, ...operands: Expression[]): Operation {
  return { type: "operation", operator, operands };
}

class Parser {
  private readonly text: string;
  private readonly tokens: readonly Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.text = text;
    this.tokens = tokenise(text);
  }

  finish<Parsed>(parsed: Parsed): Parsed {
    if (this.peek().kind !== "end") throw this.expected("an operator such as *");
    return parsed;
  }

  written(): Written {
    const start = this.position;
    const expression = this.sum();
    const words = this.tokens.slice(start, this.position).map((token) => token.text);
    return { expression, text: words.join("") };
  }

  relation(): Relation {
    const relation = this.take(...RELATIONS);
    if (!relation) throw this.expected("one of > >= < <= =");
    return relation;
  }

  sum(): Expression {
    let left = this.product();
    for (let sign = this.take("+", "-"); sign; sign = this.take("+", "-")) left = operation(sign, left, this.product());
    return left;
  }

  private product(): Expression {
    let left = this.signed();
    for (let sign = this.take("*", "/"); sign; sign = this.take("*", "/")) {
      const [before, digits, slash] = [-3, -2, -1].map((back) => this.tokens[this.position + back]);
      const byRate = before?.text === "/" && digits.kind === "number" && digits.spaced && !slash.spaced;
      left = { ...operation(sign, left, this.signed()), ...(byRate && sign === "/" && { byRate }) };
    }
    return left;
  }

  /** As in mathematics, -2^2 is -4 and 2^3^2 is 2^9. */
  private signed(): Expression {
    if (this.depth++ > LIMITS.nesting) {
      throw new Fault(`the expression is nested more than ${LIMITS.nesting} deep`, "Move parts of it into parameters.");
    }
    const sign = this.take("+", "-");
    const value = sign ? this.signed() : this.power();
    this.depth--;
    return sign === "-" ? operation("negate", value) : value;
  }

  private power(): Expression {
    const base = this.atom();
    return this.take("^") ? operation("^", base, this.signed()) : base;
  }

  private atom(): Expression {
    if (this.take("(")) return this.closed(this.sum());
    const { kind, text } = this.peek();
    if (kind === "number") return this.number();
    if (kind !== "name") throw this.expected("a number or a name");
    if (this.peek(1).text !== "(") return this.reference();
    this.position += 2;
    return this.closed(this.call(text));
  }

  private number(): Expression {
    const [before, digits] = [this.tokens[this.position - 1]?.text, this.next()];
    const value = Number(digits.text);
    if (this.take("%")) return { type: "number", value, unit: "%" };
    if (UNITS.has(this.peek().text)) return { type: "number", value, unit: this.next().text };
    // 400/s is one number, except that 1/2/s and 10^3/s are read from the left.
    const [slash, unit] = [this.peek(), this.peek(1)];
    const isUnit = UNITS.has(unit.text) && !LONG_UNITS.has(unit.text);
    const isRate = slash.text === "/" && !slash.spaced && isUnit && this.peek(2).text !== "(";
    const isExponent = before === "^" || (before === "-" && this.tokens[this.position - 3]?.text === "^");
    if (!isRate || isExponent || (before === "/" && !digits.spaced)) return { type: "number", value };
    this.position += 2;
    return { type: "number", value, unit: unit.text, per: true };
  }

  private call(name: string): Expression {
    if (name === "P" || name === "p") {
      const quantity = this.reference();
      return { ...quantity, event: { relation: this.relation(), threshold: this.written() } };
    }
    if (name.toLowerCase() === "answeredwithin") {
      return { type: "reference", name, selectors: [], argument: this.written() };
    }
    if (/^(sum|max)$/i.test(name) && this.peek().kind === "name" && this.peek(1).text === ")") {
      return { type: "reference", name: `${name.toLowerCase()}(${this.name()})`, selectors: [] };
    }
    if (name.toLowerCase() === "sum") {
      throw new Fault("sum takes the name of one column", "Use it as in 0.03 * sum(tokens).");
    }
    const operator = FUNCTIONS.find((known) => known === name.toLowerCase());
    if (!operator) throw new Fault(`${name} is not a function`, suggestion(name, [...FUNCTIONS, "answeredWithin"]));
    const operands = [this.sum()];
    while (this.take(",")) operands.push(this.sum());
    const takesSeveral = operator === "min" || operator === "max";
    if (takesSeveral !== operands.length > 1) {
      throw new Fault(
        `${operator} takes ${takesSeveral ? "two or more arguments" : "one argument"} in ${quote(this.text)}`,
      );
    }
    return operation(operator, ...operands);
  }

  private reference(): Reference {
    const name = this.name();
    const list = this.peek().kind === "selectors" ? this.next().text.slice(1, -1).split(",") : [];
    const selectors = list.map((selector) => selector.trim());
    const statistic = this.take(".") && { statistic: this.dottedName() };
    const argument = this.take("(") && { argument: this.closed(this.written()) };
    return { type: "reference", name, selectors, ...statistic, ...argument };
  }

  /** A search may name a key that it varies, such as `arrivals.classes.sales.rate`. */
  private dottedName(): string {
    const parts = [this.name()];
    while (this.take(".")) parts.push(this.name());
    return parts.join(".");
  }

  private name(): string {
    if (this.peek().kind !== "name") throw this.expected("a name");
    return this.next().text;
  }

  private closed<Inner>(inner: Inner): Inner {
    if (!this.take(")")) throw this.expected('")"');
    return inner;
  }

  private peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  private next(): Token {
    return this.tokens[this.position++];
  }

  private take<Sign extends string>(...signs: readonly Sign[]): Sign | undefined {
    const sign = signs.find((candidate) => candidate === this.peek().text);
    if (sign) this.position++;
    return sign;
  }

  private expected(what: string): Fault {
    const { kind, text } = this.peek();
    const afterNumber = this.tokens[this.position - 1]?.kind === "number";
    let remedy: string | undefined;
    if (afterNumber && (text === "," || kind === "number" || /^_\d/.test(text))) remedy = DECIMAL_COMMA;
    else if (afterNumber && kind === "name") remedy = `Multiply with *, as in 2 * n. The units are ${UNIT_LIST}.`;
    return new Fault(
      `expected ${what} but found ${kind === "end" ? "the end" : quote(text)} in ${quote(this.text)}`,
      remedy,
    );
  }
}
