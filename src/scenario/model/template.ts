/** Evaluates a distribution whose keys are formulas, such as `mean: 8 + 0.2 * n`, at given values of the variables. */
import type { DistributionSpec } from "../../distributions/spec.js";
import { Fault } from "../error.js";
import { denoise, evaluate, type Formula } from "../expression/formula.js";
import { type DistributionFamily, FAMILIES } from "../families/index.js";
import { checkRange, NON_NEGATIVE, type ValueRange } from "../range.js";
import type { DistributionTemplate } from "./model.js";

export type Variables = Readonly<Record<string, number>>;

/** The canonical form of `template`, given the values of its variables. Throws a `Fault`. */
export function specOf(template: DistributionTemplate, variables: Variables): DistributionSpec {
  const keys = new TemplateKeys(template, variables);
  const spec = FAMILIES[template.dist as DistributionFamily](keys);
  if (keys.shift === 0) return spec;
  if (spec.dist === "constant") return { dist: "constant", value: denoise(spec.value + keys.shift) };
  return { ...spec, shift: denoise((spec.shift ?? 0) + keys.shift) };
}

/** The keys of a template, evaluated and checked as a family asks for them. */
export class TemplateKeys {
  readonly shift: number;
  readonly measured?: DistributionSpec;
  private readonly template: DistributionTemplate;
  private readonly variables: Variables;

  constructor(template: DistributionTemplate, variables: Variables) {
    this.template = template;
    this.variables = variables;
    this.measured = template.measured;
    this.shift = this.has("shift") ? this.number("shift", NON_NEGATIVE) : 0;
  }

  has(key: string): boolean {
    return this.template[key] !== undefined;
  }

  oneOf<Key extends string>(...keys: Key[]): Key {
    const given = keys.filter((key) => this.has(key));
    if (given.length === 1) return given[0];
    throw new Fault(
      `${this.template.dist} takes either ${keys.join(" or ")}`,
      `Give exactly one of ${keys.length === 2 ? "the two" : "them"}.`,
    );
  }

  /**
   * Which of several sets of keys describes the distribution: the only one of which a key is given, or else the first.
   * `ways` names them for a message.
   */
  form<Form extends string>(forms: Readonly<Record<Form, readonly string[]>>, ways: string): Form {
    const names = Object.keys(forms) as Form[];
    const given = names.filter((name) => forms[name].some((key) => this.has(key)));
    if (given.length <= 1) return given[0] ?? names[0];
    const [one, other] = given.map((name) => forms[name].find((key) => this.has(key)));
    throw new Fault(`${this.template.dist} cannot take both ${one} and ${other}`, `Give ${ways}.`);
  }

  variable(name: string): number {
    if (Object.hasOwn(this.variables, name)) return this.variables[name];
    throw new RangeError(`no value was given for the variable ${name}`);
  }

  word<Word extends string>(key: string, words: readonly Word[]): Word {
    return words[words.indexOf(this.get(key) as Word)];
  }

  number(key: string, range: ValueRange): number {
    return this.value(this.get(key), range, [key]);
  }

  numbers(key: string, range: ValueRange): number[] {
    return this.list(key).map((formula, index) => this.value(formula, range, [key, String(index)]));
  }

  rows(key: string, range: ValueRange): number[][] {
    return (this.list(key) as unknown[][]).map((row, from) =>
      row.map((formula, to) => this.value(formula, range, [key, String(from), String(to)])),
    );
  }

  length(key: string): number {
    return this.list(key).length;
  }

  checkSameLength(key: string, other: string): void {
    if (this.length(key) === this.length(other)) return;
    throw new Fault(
      `has ${this.length(key)} entries, but ${other} has ${this.length(other)}`,
      "Give one for each, and write decimals with a point: 0,7 counts as two entries.",
      [key],
    );
  }

  part(key: string, index?: number): DistributionSpec {
    const part = (index === undefined ? this.get(key) : this.list(key)[index]) as DistributionTemplate;
    return this.at(index === undefined ? [key] : [key, String(index)], () => specOf(part, this.variables));
  }

  /** Runs `read`, and puts `field` before the path of any `Fault` that it throws. */
  at<Value>(field: readonly string[], read: () => Value): Value {
    try {
      return read();
    } catch (error) {
      throw error instanceof Fault ? new Fault(error.message, error.remedy, [...field, ...error.field]) : error;
    }
  }

  private value(formula: unknown, range: ValueRange, field: readonly string[]): number {
    const value = denoise(evaluate(formula as Formula, (name) => this.variable(name)));
    // A constant is mostly written as a bare number, without the key `value`.
    return this.at(field[0] === "value" ? [] : field, () => checkRange(value, range));
  }

  private list(key: string): readonly unknown[] {
    return this.get(key) as readonly unknown[];
  }

  private get(key: string): unknown {
    if (this.has(key)) return this.template[key];
    throw new Fault("is missing", `This ${this.template.dist} distribution needs it.`, [key]);
  }
}
