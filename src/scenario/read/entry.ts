import * as z from "zod";
import { Fault, MOST_PROBLEMS, mapAll, type Problem, quote, ScenarioError } from "../error.js";
import { checkDimensions, type Dimension, dimensionsOf, type Kind } from "../expression/dimensions.js";
import { foldConstants, type Scope, variablesOnly } from "../expression/fold.js";
import type { Formula } from "../expression/formula.js";
import { DECIMAL_COMMA, type Expression, parseExpression } from "../expression/parser.js";
import type { TraceSummary } from "../model/log-rows.js";
import type { TraceArrivals } from "../model/model.js";
import type { OpenSchedule } from "../model/schedule-table.js";
import type { OpenLog, OpenSample } from "../model/trace.js";
import { ANY, checkRange, isEndlessWord, type ValueRange } from "../range.js";
import { conversion, nearest, plainSpelling, suggestion } from "../suggest.js";
import { isMapping, type KeyPath, keysOf, type Mapping } from "../text/plain.js";

/** How a schedule cuts time into intervals. */
export interface Grid {
  readonly bounds: Float64Array;
  readonly durations: Float64Array;
  labelOf(interval: number): string;
}

/** When a trace begins, in seconds since 1970: on the clock of `arrivals.timeZone`, or else in UTC. */
export interface FirstArrival {
  readonly whole: number;
  readonly fraction: number;
  /** Without `timeZone`, the seconds by which the zone in the timestamp is ahead of UTC. */
  readonly unusedOffset: number;
}

/** What all entries of one scenario share. */
export interface ReadingContext {
  scope: Scope;
  /** Whether times are real numbers, and not counts of slots. */
  continuous?: boolean;
  readonly openLog?: OpenLog;
  readonly openSample?: OpenSample;
  readonly openSchedule?: OpenSchedule;
  readonly wantedColumns?: readonly string[];
  /** The file that the schedule came from, and the first step between its times. */
  scheduleFile?: { readonly name: string; readonly step?: number };
  /** Present if the trace has dates, times of day or times since 1970. */
  firstArrival?: FirstArrival;
  /** The values that have been read from files, by the dotted key of their distribution. */
  readonly samples: Record<string, Float64Array>;
  readonly trace?: TraceArrivals;
  traceSummary?: TraceSummary;
  readonly onUnknownKey?: (problem: Problem) => void;
  /** The dimensions of the values that come from a range, and so have lost their units, by dotted key. */
  readonly ranges?: ReadonlyMap<string, readonly Dimension[]>;
  /** The intervals of the schedule, if there is one. */
  grid?: Grid;
  /** Present while a key is read for one interval. */
  interval?: {
    readonly index: number;
    /** The scheduled names that the key has used. */
    readonly used: Map<string, Float64Array>;
    /** Its expressions, by their text, so that they are parsed only once. */
    readonly parsed: Map<string, Expression>;
  };
  /** The parameters that an expression has used. */
  readonly used: Set<string>;
  /** Why a key has no effect, by dotted key, where only its reader can tell. */
  readonly inert: Record<string, string>;
  /** Mistakes that do not stop the reading. */
  readonly problems: Problem[];
  problem(path: KeyPath, cause: string, remedy?: string): Problem;
}

export type Fields<Schema extends z.ZodObject> = Record<keyof Schema["shape"], Entry>;

/** Other forms that a section can take, by the words that select them, such as `process: poisson`. */
export type Alternatives = Readonly<Record<string, z.ZodObject>>;

/** One key of a scenario, present or not. It reads its value as a given type, and reports mistakes at its own path. */
export class Entry {
  readonly reading: ReadingContext;
  readonly path: KeyPath;
  private readonly parent: Mapping;
  private readonly name: string;
  private readonly schema?: z.ZodType;
  private kind: Kind = "count";

  constructor(reading: ReadingContext, parent: Mapping, name: string, path: KeyPath, schema?: z.ZodType) {
    this.reading = reading;
    this.parent = parent;
    this.name = name;
    this.path = path;
    this.schema = schema;
  }

  get value(): unknown {
    return Object.hasOwn(this.parent, this.name) ? this.parent[this.name] : undefined;
  }

  get present(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get takesTime(): boolean {
    return this.kind === "time";
  }

  /** This key as one that takes a time, a rate or another kind of number. The entries inside it take the same. */
  as(kind: Kind): Entry {
    const entry = new Entry(this.reading, this.parent, this.name, this.path, this.schema);
    entry.kind = kind;
    return entry;
  }

  /** An entry without a value, for messages about a key that was read elsewhere. */
  detached(path: KeyPath): Entry {
    return new Entry(this.reading, {}, "", path);
  }

  /** Writes a default into the scenario, if the key is absent. */
  orElse(value: unknown): Entry {
    if (!this.present) this.parent[this.name] = value;
    return this;
  }

  /** Writes the long form of a value into the scenario. */
  replace(value: unknown): void {
    this.parent[this.name] = value;
  }

  remove(): void {
    delete this.parent[this.name];
  }

  optional<Value>(read: (entry: Entry) => Value): Value | undefined {
    return this.present ? read(this) : undefined;
  }

  fail(cause: string, remedy?: string, field: KeyPath = []): never {
    throw new ScenarioError([this.reading.problem([...this.path, ...field], cause, remedy)]);
  }

  /** Refuses the key, if it is present. */
  forbid(cause: string, remedy = "Remove it."): undefined {
    if (this.present) this.fail(cause, remedy);
  }

  warn(message: string): void {
    this.reading.scope.warn(`${this.path.join(".")}: ${message}`);
  }

  /** Notes that the key has no effect. That draws a warning, unless it has one at another point of a sweep. */
  markInert(reason: string): void {
    if (this.present) this.reading.inert[this.path.join(".")] = reason;
  }

  /** Runs `read`, and turns any `Fault` that it throws into a `ScenarioError` at this key. */
  locateFaults<Value>(read: () => Value): Value {
    try {
      return read();
    } catch (error) {
      if (error instanceof Fault) this.fail(error.message, error.remedy, error.field);
      throw error;
    }
  }

  child(name: string, schema?: z.ZodType): Entry {
    const parent = Array.isArray(this.value) ? (this.value as unknown as Mapping) : this.mapping();
    const child = new Entry(this.reading, parent, name, [...this.path, name], schema);
    child.kind = this.kind;
    return child;
  }

  /** An entry for each key of `schema`, with the defaults filled in. Any other key is reported as unknown. */
  fields<Schema extends z.ZodObject>(schema: Schema, alternatives: Alternatives = {}): Fields<Schema> {
    const known = Object.keys(schema.shape);
    for (const key of this.keys()) if (!known.includes(key)) this.reportUnknown(key, known, alternatives);
    const fields: Record<string, Entry> = {};
    for (const key of known) {
      const field = schema.shape[key];
      fields[key] = this.child(key, field);
      if (field.def.type === "default" && field instanceof z.ZodDefault) fields[key].orElse(field.def.defaultValue);
    }
    return fields as Fields<Schema>;
  }

  keys(): string[] {
    return keysOf(this.mapping());
  }

  list<Value>(read: (item: Entry, index: number) => Value): Value[] {
    const items = this.value;
    if (!Array.isArray(items)) this.mistyped("a list, such as [1, 2]");
    if (items.length === 0) this.fail("the list is empty", "Give at least one entry.");
    return mapAll(items, (_, index) => read(this.child(String(index)), index));
  }

  text(): string {
    if (!["string", "number", "boolean"].includes(typeof this.value)) this.mistyped("text");
    this.parent[this.name] = String(this.value);
    return String(this.value);
  }

  /** One of `choices`, in any letter case. The canonical spelling is written back into the scenario. */
  choice<Choice extends string>(choices: readonly Choice[], synonyms: Readonly<Record<string, string>> = {}): Choice {
    const word = this.text();
    const plain = plainSpelling(word);
    const choice =
      choices.find((each) => each === word) ??
      choices.find((each) => plainSpelling(each) === plain || each === synonyms[plain]);
    if (choice === undefined)
      this.fail(`${quote(word)} is not one of the values of this key`, suggestion(word, choices));
    this.parent[this.name] = choice;
    return choice;
  }

  flag(): boolean {
    const word = plainSpelling(String(typeof this.value === "object" ? "" : this.value));
    if (!["true", "yes", "on", "false", "no", "off"].includes(word)) this.mistyped("true or false");
    this.parent[this.name] = ["true", "yes", "on"].includes(word);
    return this.value === true;
  }

  /**
   * Whether the value is `unlimited`, `.inf` or the like, or a parameter that is. The word is written back as
   * `unlimited`, which JSON can hold.
   */
  isUnlimited(): boolean {
    const {
      value,
      reading: { scope },
    } = this;
    const word = typeof value === "string" ? value.trim() : "";
    if (scope.parameterNames.has(word) && this.path.join(".") !== `parameters.${word}`)
      return !scope.isScheduled?.(word) && scope.parameter(word) === Infinity;
    if (value !== Infinity && !isEndlessWord(word)) return false;
    this.replace("unlimited");
    return true;
  }

  /** Like `optional`, for a limit or a timer, which is also off if it is unlimited. */
  limit<Value>(read: (entry: Entry) => Value): Value | undefined {
    return this.present && !this.isUnlimited() ? read(this) : undefined;
  }

  /** For the number of servers or places, where the word has always won over a parameter of that name. */
  isUnlimitedCount(): boolean {
    return (typeof this.value === "string" && plainSpelling(this.value) === "unlimited") || this.isUnlimited();
  }

  expression(): Expression {
    const { value } = this;
    if (typeof value === "number") return { type: "number", value: this.locateFaults(() => checkRange(value, ANY)) };
    if (typeof value !== "string") this.mistyped("a number or an expression");
    const parsed = this.reading.interval?.parsed;
    const expression = parsed?.get(value) ?? this.locateFaults(() => parseExpression(value));
    parsed?.set(value, expression);
    return expression;
  }

  formula(variables: readonly string[]): Formula {
    const { scope: shared } = this.reading;
    const scope = variables.length > 0 ? { ...shared, ownNames: new Set(variables) } : shared;
    return this.locateFaults(() => {
      const expression = this.expression();
      const formula = foldConstants(expression, scope, variablesOnly(variables, scope));
      // The dimensions are the same in every interval.
      if (this.reading.interval?.index) return formula;
      const warning = checkDimensions(this.dimensions(expression, scope), this.kind);
      if (warning) this.warn(warning);
      return formula;
    });
  }

  number(range: ValueRange): number {
    return this.locateFaults(() => checkRange(this.formula([]) as number, range));
  }

  /** The dimensions of the value, once it has been read. */
  dimensions(expression = this.expression(), scope = this.reading.scope): readonly Dimension[] {
    return this.reading.ranges?.get(this.path.join(".")) ?? dimensionsOf(expression, scope);
  }

  numbers(range: ValueRange): number[] {
    return this.list((item) => item.number(range));
  }

  private mapping(): Mapping {
    const { value } = this;
    return isMapping(value) ? value : this.mistyped("a mapping, written { key: value }");
  }

  private mistyped(expected: string): never {
    const { value } = this;
    const meaning = this.schema?.description;
    if (!this.present)
      this.fail(value === null ? "has no value" : "is missing", meaning ? `Add it. ${meaning}` : `Give ${expected}.`);
    const shape = Array.isArray(value) ? "a list" : "a mapping";
    this.fail(`must be ${expected}, but is ${typeof value === "object" ? shape : quote(String(value))}`, meaning);
  }

  private reportUnknown(key: string, known: readonly string[], alternatives: Alternatives): void {
    if (this.reading.problems.length >= MOST_PROBLEMS) return;
    const elsewhere = Object.keys(alternatives).filter((form) => Object.hasOwn(alternatives[form].shape, key));
    const converted = conversion(key, known);
    let remedy = converted ?? suggestion(key, known);
    if (/^\d/.test(key)) remedy = DECIMAL_COMMA;
    else if (key.includes(":")) remedy = "Put a space after the colon.";
    else if (key.includes(".") && nearest(key.split(".")[0], known)) remedy = "Nest the keys, as in a: { b: 1 }.";
    else if (elsewhere.length > 0 && !converted)
      remedy = `It belongs with ${elsewhere.join(" or ")}. The keys here are ${known.join(", ")}.`;
    const problem = this.reading.problem([...this.path, key.slice(0, 60)], "unknown key", remedy);
    this.reading.problems.push(problem);
    this.reading.onUnknownKey?.(problem);
  }
}

/** `schemas` by the words that select each: `process: poisson`. */
export function selectedBy(key: string, schemas: Alternatives): Alternatives {
  return Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [`${key}: ${name}`, schema]));
}
