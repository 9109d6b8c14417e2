/** One point of a design: the scenario with that point's changes, checked. */
import { type CheckOptions, checkScenario } from "../check.js";
import { Fault, mapAll, ScenarioError } from "../error.js";
import { foldConstants, foldToNumber, type Scope } from "../expression/fold.js";
import type { Formula } from "../expression/formula.js";
import { type Expression, parseExpression, type Reference } from "../expression/parser.js";
import { isBareName, spell } from "../expression/references.js";
import { nanosecondsIn, UNITS, unitOfTime } from "../expression/units.js";
import { withUnits } from "../expression/written-units.js";
import { CATALOGUE } from "../measures/catalogue.js";
import { isMeasureName, lookUp, statisticOf } from "../measures/measure-name.js";
import type { Model } from "../model/model.js";
import { scheduleOf } from "../model/schedule.js";
import { assign, placeOf } from "../overrides.js";
import { copyOf, readRoot } from "../read/root.js";
import { suggestion } from "../suggest.js";
import type { Locate } from "../text/parse.js";
import { isMapping, type KeyPath, type Mapping, plainCopy, startsWith, valueAt } from "../text/plain.js";
import type { Goal, Mention } from "./goal.js";
import type { Change } from "./keys.js";
import { checkTargets } from "./targets.js";

/** A variant with a value for each swept key and, in a search, for each varied one. */
export interface PointSetting {
  readonly variant: string | null;
  readonly changes: readonly Change[];
}

/** What `find` and `plot` ask of every point. */
export interface Questions {
  readonly mentions: readonly Mention[];
  readonly goal?: Goal;
}

export class Instance {
  readonly variant: string | null;
  /** The scenario with this point's changes. Unlike `model.scenario`, it has no defaults filled in. */
  readonly scenario: Mapping;
  /** The model, or why there is none. */
  readonly checked: Model | ScenarioError;
  private readonly changes: readonly Change[];
  /** For each path that this point sets, the key where the user wrote its value. Messages give that key's line. */
  private readonly moved: Pick<Change, "path" | "origin">[];

  /** The mentions that are neither measures nor defined in the scenario, if it has a file that may give them. */
  private readonly columns: Mention[] = [];

  /** The measures in `mentions` are added to those that `base` asks for. */
  constructor(base: Mapping, { variant, changes }: PointSetting, { mentions, goal }: Questions, options: CheckOptions) {
    this.variant = variant;
    this.changes = changes;
    this.moved = [];
    this.scenario = copyOf(base);
    try {
      this.changes = applyChanges(this.scenario, changes, options.locate);
      this.moved.push(...this.changes);
      this.askFor(mentions);
      this.checked = this.check(options, goal);
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      this.checked = error;
    }
  }

  get model(): Model {
    if (this.checked instanceof ScenarioError) throw this.checked;
    return this.checked;
  }

  /** Every parameter and every key that was set, as a number wherever it is one. */
  get parameters(): Record<string, unknown> {
    const { parameters } = this.checked instanceof ScenarioError ? this.scenario : this.checked;
    const set = Object.fromEntries(this.changes.map(({ name, value }) => [name, value]));
    const named = isMapping(parameters) ? parameters : {};
    const plans = Object.fromEntries(this.changes.filter(({ each }) => each).map(({ name, value }) => [name, value]));
    return Object.fromEntries(
      Object.entries({ ...named, ...set, ...named, ...plans }).map(([name, value]) => [name, this.numberIn(value)]),
    );
  }

  /** The units in which the values of `parameters` were written, as a part of a result. */
  get units(): ReturnType<typeof withUnits> {
    const set = this.changes.filter(({ path, written }) => path[0] !== "parameters" || written !== undefined);
    return withUnits(
      this.scenario,
      Object.fromEntries(set.map(({ name, value, written }) => [name, written ?? value])),
    );
  }

  /** `expression` as a formula whose variables are keys of the point's `measures` or `parameters`. Throws a `Fault`. */
  formula(expression: Expression): Formula {
    return foldConstants(expression, this.scope, (reference) => ({ variable: this.nameOf(reference) }));
  }

  /** The key of the point's `measures` or `parameters` that `reference` means. */
  nameOf(reference: Reference): string {
    if (!this.isMeasure(reference)) return spell(reference);
    return statisticOf(reference, lookUp(reference.name, this.model), this.model, this.scope).name;
  }

  private get scope(): Scope {
    const parameters = this.checked instanceof ScenarioError ? {} : this.checked.parameters;
    const schedule = this.checked instanceof ScenarioError ? undefined : scheduleOf(this.checked);
    return {
      nanoseconds: nanosecondsIn(unitOfTime(this.scenario)),
      parameterNames: new Set(Object.keys(parameters)),
      ownNames: new Set(Object.keys(this.scenario.derived ?? {})),
      dimensions: new Map(),
      parameter: (name) => parameters[name],
      isScheduled: (name) => Object.hasOwn(schedule?.values ?? {}, name),
      keepsScheduled: true,
      warn: () => {},
    };
  }

  private numberIn(value: unknown): unknown {
    if (value === Infinity) return "unlimited";
    if (typeof value !== "string") return value;
    try {
      return foldToNumber(parseExpression(value), this.scope);
    } catch (error) {
      if (error instanceof Fault) return value;
      throw error;
    }
  }

  private isMeasure(reference: Reference): boolean {
    const text = spell(reference);
    if (this.changes.some(({ name }) => name === text)) return false;
    if (this.columns.some((column) => spell(column.reference) === text)) return false;
    const defines = (section: unknown): boolean => isMapping(section) && Object.hasOwn(section, text);
    const { parameters, derived } = this.scenario;
    return !(
      isBareName(reference) &&
      (defines(parameters) ||
        defines(valueAt(this.scenario, ["schedule", "values"])) ||
        defines(derived) ||
        UNITS.has(text) ||
        text === "variant" ||
        text === "pi")
    );
  }

  private askFor(mentions: readonly Mention[]): void {
    const measures = [this.scenario.measures ?? []].flat();
    for (const { reference, origin } of mentions) {
      if (!this.isMeasure(reference) || measures.includes(spell(reference))) continue;
      if (isBareName(reference) && !isMeasureName(reference.name) && valueAt(this.scenario, ["schedule", "file"])) {
        this.columns.push({ reference, origin });
        continue;
      }
      this.moved.push({ path: ["measures", String(measures.length)], origin });
      measures.push(spell(reference));
      this.scenario.measures = measures;
    }
  }

  private check(options: CheckOptions, goal?: Goal): Model | ScenarioError {
    const source = (path: readonly string[]): readonly string[] =>
      this.moved.findLast((change) => startsWith(path, change.path))?.origin ?? path;
    const locate: Locate = (path) => options.locate?.(source(path)) ?? {};
    try {
      const ranges = this.changes.flatMap(({ path, dimensions }) =>
        dimensions?.length ? [[path.join("."), dimensions] as const] : [],
      );
      const reading = { ...options, locate, ranges: ranges.length > 0 ? new Map(ranges) : undefined };
      const wantedColumns = this.columns.map(({ reference }) => reference.name);
      const model = checkScenario(this.scenario, { ...reading, wantedColumns });
      mapAll(this.columns, ({ reference: { name }, origin }) => {
        if (Object.hasOwn(model.parameters, name)) return;
        const cause = `${name} is not a measure, a parameter or a column of schedule.file`;
        const remedy = suggestion(name, [...Object.keys(model.parameters), ...CATALOGUE.keys()]);
        throw new ScenarioError([{ ...locate(origin), key: origin.join("."), cause, remedy }]);
      });
      if (!goal) return model;
      const warnings = new Set(model.warnings);
      readRoot(model.scenario, reading, warnings, (root) => checkTargets(root, goal));
      return { ...model, warnings: [...warnings] };
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      const added = this.moved.slice(this.changes.length);
      return new ScenarioError(
        error.problems.map((problem) => ({
          ...problem,
          key: added.find(({ path }) => path.join(".") === problem.key)?.origin.join(".") ?? problem.key,
        })),
      );
    }
  }
}

/** Gives the changes with the paths that they have set. Names come last, since other changes may add or remove a schedule. */
export function applyChanges(scenario: Mapping, changes: readonly Change[], locate?: Locate): Change[] {
  const placed = [...changes];
  const isName = ({ path }: Change): number => Number(path[0] === "parameters");
  for (const [index, change] of [...changes.entries()].sort(([, a], [, b]) => isName(a) - isName(b))) {
    const { name, value, origin, each } = change;
    try {
      const path = each ? placeOfPlan(change, scenario) : placeOf(change.path, scenario);
      placed[index] = { ...change, path };
      assign(scenario, path, plainCopy(keepingLength(value, path, scenario)));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const cause = `cannot be set: ${error.message}`;
      throw new ScenarioError([{ ...locate?.(origin), key: name, cause, remedy: error.remedy }]);
    }
  }
  return placed;
}

function placeOfPlan({ name, path }: Change, scenario: Mapping): KeyPath {
  if (!isMapping(scenario.schedule))
    throw new Fault("each: interval needs a schedule", "Add one, with step and values or a file, or leave out each.");
  if (path[0] !== "parameters")
    throw new Fault("each: interval needs a name, not a key", "Write a name such as agents there, and vary that.");
  return ["schedule", "values", name];
}

/** A number that replaces the only list of a schedule becomes a list, since nothing else tells how many intervals there are. */
function keepingLength(value: unknown, path: KeyPath, scenario: Mapping): unknown {
  const given = path[0] === "schedule" && path[1] === "values" ? valueAt(scenario, path) : undefined;
  if (typeof value !== "number" || !Array.isArray(given)) return value;
  const { values, step, labels, length, file } = scenario.schedule as Mapping;
  const lists = [...Object.values(values as Mapping), step, labels].filter(Array.isArray);
  return lists.length > 1 || (length ?? file) != null ? value : given.map(() => value);
}
