/** The experimental design of a scenario: its keys `sweep`, `variants`, `baseline`, `plot` and `find`, and the points they give. */

import { type CheckOptions, checkScenario } from "../check.js";
import { combinedError, Fault, gather, mapAll, type Problem, ScenarioError } from "../error.js";
import type { VariantTable } from "../forecast/table.js";
import { LIMITS } from "../limits.js";
import type { Model } from "../model/model.js";
import type { ScheduleTable } from "../model/schedule-table.js";
import type { Log } from "../model/trace.js";
import { applyOverrides, type Overrides, placeOf } from "../overrides.js";
import type { Entry } from "../read/entry.js";
import { copyOf, readRoot } from "../read/root.js";
import { enterScope } from "../read/scope.js";
import { countBelow } from "../sorted.js";
import { type KeyPath, type Mapping, startsWith, withoutInfinity } from "../text/plain.js";
import { combinations, coordinates, readAxis, type SweepAxis } from "./axis.js";
import { type Baseline, readBaseline } from "./baseline.js";
import { type Goal, readGoal } from "./goal.js";
import { mattersSomewhere, spread } from "./inert-points.js";
import { applyChanges, Instance, type PointSetting, type Questions } from "./instance.js";
import { type Change, type Key, Keys, namesWithin } from "./keys.js";
import { type PlotRequest, readPlot } from "./plot.js";
import { applySweepOverrides, isDesignKey } from "./sweep-overrides.js";
import { inOrder, overrideVariants, readVariants, type Variant, variantsFile, variantsIn } from "./variants.js";

export interface DesignOptions extends CheckOptions {
  /** Whether `find` is to be answered. Otherwise it is left unread. */
  readonly finding?: boolean;
  /** The contents of the file that `variants` names. */
  readonly table?: VariantTable;
}

/** A key that is swept or varied. */
interface Dimension extends Key {
  readonly origin: KeyPath;
}

/** The axes of `find.vary` at one setting of the sweep. */
export interface Choices {
  readonly axes: readonly SweepAxis[];
  /** The setting at a position on them. */
  at(position: readonly number[]): PointSetting;
  /** With `each: interval`: the setting with a position for each interval. */
  byInterval(plan: readonly (readonly number[])[]): PointSetting;
}

const SAMPLE = 40;

export class Design {
  /** The input with its overrides applied and a file of variants inlined. Resume files hold a digest of it. */
  readonly scenario: Mapping;
  readonly swept: readonly Dimension[];
  readonly varied: readonly Dimension[];
  readonly goal?: Goal;
  readonly baseline?: Baseline;
  readonly plot?: PlotRequest;
  /** The number of settings: variants times combinations of the sweep. */
  readonly size: number;
  readonly warnings = new Set<string>();
  /** The contents of its traces, empirical distributions and schedules, once they have been read. Resume files hold a digest of them. */
  readonly logs: (Omit<Log, "findings"> | Float64Array | ScheduleTable)[] = [];
  private readonly options: CheckOptions & { overridden: KeyPath[] };
  private readonly base: Mapping;
  private readonly variants: readonly Variant[];
  /** A range may use a parameter or a unit that variants change, so each variant has its own. */
  private readonly grids: { variant: Variant; axes: SweepAxis[] }[] = [];
  /** The index of the first setting of each grid. */
  private readonly starts: number[] = [];
  private readonly questions: Questions;
  private readonly matters: (key: string) => boolean;

  /**
   * Throws a `ScenarioError` for a mistake in `sweep`, `variants`, `plot` or `find`. The rest is checked point by
   * point.
   */
  constructor(input: unknown, { overrides = {}, finding = false, table, ...options }: DesignOptions = {}) {
    this.scenario = copyOf(input, options.locate);
    this.options = { ...options, overridden: [] };
    const hadPoints = Boolean(this.scenario.sweep ?? this.scenario.variants);
    this.override(overrides, finding, table);
    const { sweep, variants, baseline, plot, find, ...base } = this.scenario;
    this.base = base;

    const keys = new Keys(this.scenario);
    const parts = this.read(this.scenario, (root) => {
      const goal = finding ? readGoal(root.child("find")) : undefined;
      return gather({
        goal: () => goal,
        variants: () => readVariants(root.child("variants"), keys),
        swept: () => readDimensions(root.child("sweep"), keys),
        varied: () => (finding ? readDimensions(root.child("find").child("vary"), keys) : []),
      });
    });
    [this.goal, this.variants, this.swept, this.varied] = [parts.goal, parts.variants, parts.swept, parts.varied];
    this.plot = this.read(this.scenario, (root) => {
      this.checkSetOnce(root);
      const set = [...this.swept, ...this.varied, ...this.variants.flatMap(({ changes }) => changes)];
      const defaultX = this.swept[0]?.name ?? (this.isSingle ? this.varied[0]?.name : undefined) ?? "variant";
      // Without points there is nothing to draw, and an override may have fixed the key on the x axis at one value.
      if (this.isSingle && !finding) {
        if (plot && !find && !hadPoints)
          root.child("plot").warn("has no effect: it draws the points of a sweep, of variants or of a search.");
        return undefined;
      }
      return root.child("plot").optional((entry) => readPlot(entry, new Set(set.map(({ name }) => name)), defaultX));
    });
    const isLeftOver = hadPoints && overrides.baseline === undefined && (this.isSingle || "variants" in overrides);
    this.baseline = this.read(this.scenario, (root) =>
      readBaseline(root.child("baseline"), { variants: this.variants, isSingle: this.isSingle, finding, isLeftOver }),
    );
    if (isLeftOver && this.baseline === undefined) delete this.scenario.baseline;
    const plotted = this.plot ? [this.plot.x, ...this.plot.y].filter((axis) => typeof axis !== "string") : [];
    this.questions = { mentions: [...(this.goal?.mentions ?? []), ...plotted], goal: this.goal };
    this.matters = this.whatMatters();
    this.size = this.layOut();
  }

  /** Whether there is neither a sweep nor variants. */
  get isSingle(): boolean {
    return this.swept.length === 0 && this.variants[0].name === null;
  }

  /** The model of a single scenario, or of the first point. */
  firstModel(): Model {
    if (!this.isSingle) return this.instance(this.setting(0)).model;
    const model = checkScenario(this.scenario, { ...this.options, mattersElsewhere: this.matters });
    return { ...model, warnings: [...new Set([...this.warnings, ...model.warnings])] };
  }

  /** `scenario` in a form that means the same after a round trip through JSON. */
  asJson(): Mapping {
    const scenario = withoutInfinity(this.scenario);
    return scenario.variants ? { ...scenario, variants: inOrder(scenario.variants) } : scenario;
  }

  setting(index: number): PointSetting {
    const grid = countBelow(this.starts, index + 1) - 1;
    const { variant, axes } = this.grids[grid];
    const position = coordinates(
      index - this.starts[grid],
      axes.map(({ size }) => size),
    );
    return { variant: variant.name, changes: [...variant.changes, ...changesAt(this.swept, axes, position)] };
  }

  choices(setting: PointSetting): Choices {
    const axes = this.readAxes(this.varied, setting.changes, true);
    const changed = (changes: readonly Change[]): PointSetting => ({
      ...setting,
      changes: [...setting.changes, ...changes],
    });
    const at = (position: readonly number[]): Change[] =>
      changesAt(this.varied, axes, position).map((change) => ({ ...change, each: this.goal?.each }));
    return {
      axes,
      at: (position) => changed(at(position)),
      byInterval: (plan) =>
        changed(at(plan[0]).map((change, axis) => ({ ...change, value: plan.map((own) => axes[axis].at(own[axis])) }))),
    };
  }

  instance(setting: PointSetting): Instance {
    return new Instance(this.base, setting, this.questions, { ...this.options, mattersElsewhere: this.matters });
  }

  /** Checks one point for the sake of the files that it asks for. Unlike `instance`, it looks at no other point. */
  probe(setting: PointSetting): void {
    new Instance(this.base, setting, this.questions, this.options);
  }

  /** Whether a key without effect at one point has one at another, or in `sweep`, `variants`, `find` or `plot`. */
  private whatMatters(): (key: string) => boolean {
    const { sweep, variants, find, plot } = this.scenario;
    // That a key is drawn on an axis does not give its sweep an effect.
    const plotted = namesWithin(plot).filter((name) => !this.swept.some((key) => key.name === name));
    const used = new Set(
      [...namesWithin([sweep, variants, find]), ...plotted].flatMap((name) => [
        `parameters.${name}`,
        `schedule.values.${name}`,
      ]),
    );
    const atOtherPoints = mattersSomewhere(
      () => this.sample(),
      (setting, onInert) => new Instance(this.base, setting, this.questions, { ...this.options, onInert }),
    );
    return (key) =>
      used.has(key) ||
      this.options.mattersElsewhere?.(key) ||
      (this.size + this.varied.length > 1 && atOtherPoints(key));
  }

  /** Settings from all over the design. In a search, each comes with the least, middle and largest choices. */
  private sample(): PointSetting[] {
    return spread(this.size, SAMPLE).flatMap((index) => {
      if (this.varied.length === 0) return [this.setting(index)];
      const { axes, at } = this.choices(this.setting(index));
      return [0, 0.5, 1].map((share) => at(axes.map(({ size }) => Math.round(share * (size - 1)))));
    });
  }

  private override(overrides: Overrides, finding: boolean, table?: VariantTable): void {
    const { scenario } = this;
    const { overridden } = this.options;
    const those = (ofDesign: boolean): Overrides =>
      Object.fromEntries(
        Object.entries(overrides).filter(
          ([key]) => isDesignKey(key, scenario) === ofDesign && !/^variants(\.|$)/.test(key),
        ),
      );
    overridden.push(...overrideVariants(scenario, overrides), ...applyOverrides(scenario, those(true)));
    if (variantsFile(scenario.variants) !== undefined) {
      this.read(scenario, (root) => {
        const section: Entry = root.child("variants");
        if (!table) section.fail("a file cannot be read here", "Write the variants in place.");
        section.replace(variantsIn(table, section, scenario));
      });
    }
    overridden.push(...applySweepOverrides(scenario, those(false), finding, this.warnings));
  }

  private read<Value>(scenario: Mapping, read: (root: Entry) => Value): Value {
    try {
      return readRoot(scenario, this.options, this.warnings, read);
    } catch (error) {
      throw error instanceof ScenarioError ? combinedError([...error.problems, ...this.unknownKeys()]) : error;
    }
  }

  /**
   * The unknown keys in the rest of the scenario, which are mistakes at every point of a sweep. With variants none is
   * certain to be a mistake, since a variant may change the model.
   */
  private unknownKeys(): Problem[] {
    const { sweep, variants, baseline, plot, find, ...base } = this.scenario;
    if (variants !== undefined) return [];
    const unknown: Problem[] = [];
    try {
      checkScenario(base, { ...this.options, onUnknownKey: (problem) => unknown.push(problem) });
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
    }
    return unknown;
  }

  /** Refuses a key that is set twice, since a point would then be labelled with a value that it does not have. */
  private checkSetOnce(root: Entry): void {
    const earlier: (Dimension & { value?: unknown })[] = this.variants.flatMap(({ changes }) => changes);
    // A scheduled name can be set as agents or as schedule.values.agents.
    const placed = (path: KeyPath): string => placeOf(path, this.scenario).join(".");
    const within = (inner: KeyPath, outer: KeyPath): boolean =>
      startsWith(inner, outer) || placed(inner) === placed(outer);
    for (const dimension of [...this.swept, ...this.varied]) {
      const clash = earlier.find(({ path }) => within(path, dimension.path));
      if (clash) root.fail(`is also set by ${clash.origin.join(".")}`, "Keep one of the two.", dimension.origin);
      earlier.push(dimension);
    }
    for (const path of this.options.overridden) {
      const undoing = earlier.find((change) => change.value !== null && within(path, change.path));
      if (undoing) root.fail(`is replaced by ${undoing.origin.join(".")}`, "Change it there.", path);
    }
  }

  private layOut(): number {
    let start = 0;
    for (const variant of this.variants) {
      const axes = this.readAxes(this.swept, variant.changes, false);
      this.grids.push({ variant, axes });
      this.starts.push(start);
      start += combinations(axes.map(({ size }) => size));
      if (start <= LIMITS.points) continue;
      const cause = `there are more than ${LIMITS.points} points, which is the limit`;
      this.read(this.scenario, (root) => root.fail(cause, "Take larger steps, or sweep fewer keys.", ["sweep"]));
    }
    return start;
  }

  private readAxes(dimensions: readonly Dimension[], changes: readonly Change[], allowReal: boolean): SweepAxis[] {
    if (dimensions.length === 0) return [];
    const { sweep, find } = this.scenario;
    const scenario = { ...copyOf({ ...this.base, schedule: undefined }), sweep, find };
    applyChanges(scenario, changes, this.options.locate);
    // A range needs only the parameters, and the schedule may be incomplete without the swept keys.
    return this.read({ ...scenario, schedule: undefined }, (root) =>
      mapAll(dimensions, (dimension) => {
        enterScope(root);
        hideParameters(
          root,
          dimensions.filter((other) => other !== dimension),
        );
        const entry = dimension.origin.reduce((parent, step) => parent.child(step), root);
        const axis = readAxis(entry, allowReal);
        // The values of a range are plain numbers in one unit.
        if (axis.dimensions?.length && dimensions.some(({ name }) => name === "unit"))
          entry.fail(
            "a range with units cannot be swept together with unit",
            "List its values, or give each unit a variant.",
          );
        return axis;
      }),
    );
  }
}

function readDimensions(section: Entry, keys: Keys): Dimension[] {
  return mapAll(section.present ? section.keys() : [], (text) => {
    const entry = section.child(text);
    return { ...entry.locateFaults(() => keys.resolve(text)), origin: entry.path };
  });
}

/** A range cannot depend on a parameter that changes alongside it. */
function hideParameters({ reading }: Entry, hidden: readonly Dimension[]): void {
  const { scope } = reading;
  reading.scope = {
    ...scope,
    parameter(name) {
      if (!hidden.some((dimension) => dimension.name === name)) return scope.parameter(name);
      throw new Fault(
        `a range cannot depend on ${name}, which takes several values itself`,
        "Give the widest range: combinations that are not valid are marked and skipped.",
      );
    },
  };
}

function changesAt(
  dimensions: readonly Dimension[],
  axes: readonly SweepAxis[],
  position: readonly number[],
): Change[] {
  return dimensions.map((dimension, axis) => ({
    ...dimension,
    value: axes[axis].at(position[axis]),
    dimensions: axes[axis].dimensions,
    written: axes[axis].written,
  }));
}
