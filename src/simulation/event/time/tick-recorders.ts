import { CATALOGUE } from "../../../scenario/measures/catalogue.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { NamedCache } from "../../collections/cache.js";
import { CycleRecorder } from "../../recorders/cycle.js";
import type { BlockRecorder, RatioSums, Recorder } from "../../recorders/recorder.js";
import { isPlain, type Recorders } from "../../recorders/recorders.js";
import type { QuantityTally } from "../../tallies.js";
import { snapped } from "../timebase.js";

/**
 * The recorders of an event model, which take times in ticks. Look-ups are cached, since each short run repeats them.
 */
export class TickRecorders {
  private readonly recorders: Recorders;
  private readonly ticks: number;
  private readonly classes: number;
  private readonly cache: NamedCache;

  constructor(recorders: Recorders, ticks: number, classes: number, cache: NamedCache) {
    this.classes = classes;
    this.recorders = recorders;
    this.ticks = ticks;
    this.cache = cache;
  }

  /** The recorder of the quantity `name` without selectors, if it is needed. */
  recorder(name: string): BlockRecorder | undefined {
    if (!this.needs(name)) return undefined;
    return this.cache.once(`recorder ${name}`, () => {
      const quantity = this.recorders.quantities(name).find(isPlain);
      return quantity && this.recorderOf(quantity);
    });
  }

  recorderOf(quantity: Quantity): BlockRecorder {
    const recorder = this.recorders.recorder(quantity);
    const isTime = CATALOGUE.get(quantity.name)?.unit === "time";
    return isTime && this.ticks !== 1 ? new ScaledRecorder(recorder, this.ticks) : recorder;
  }

  /** The recorders of a quantity of the cycles, with or without a trigger, if any is needed. */
  ofCycles(name: string): CycleRecorder | undefined {
    if (!this.needs(name)) return undefined;
    return this.cache.once(
      `cycles ${name}`,
      () => new CycleRecorder(this.recorders.quantities(name), (quantity) => this.recorderOf(quantity)),
    );
  }

  ratio(name: string): RatioSums | undefined {
    return this.recorders.plainRatio(name);
  }

  /**
   * The sums of the quantity or scalar `name` of each class, and with `includesAll` those of all classes together.
   * Undefined if none is needed.
   */
  byClass(name: string, includesAll = true): ClassSums | undefined {
    if (!this.needs(name)) return undefined;
    return this.cache.once(`classes ${name}`, () => {
      const { recorders } = this;
      const each = new Array<Sums | undefined>(this.classes).fill(undefined);
      for (const quantity of recorders.quantities(name))
        if (quantity.class !== undefined && !quantity.work && !quantity.phase && !quantity.trigger)
          each[quantity.class] = this.recorderOf(quantity);
      for (const scalar of recorders.scalars(name))
        if (scalar.class !== undefined) each[scalar.class] = recorders.ratio(scalar);
      const all = includesAll ? (this.recorder(name) ?? this.ratio(name)) : undefined;
      return all || each.some((sums) => sums) ? new ClassSums(all, each) : undefined;
    });
  }

  /** The sums of all classes together, for a meter that counts them as one class. */
  pooled(name: string): ClassSums | undefined {
    const all = this.recorder(name);
    return all && new ClassSums(all, [undefined]);
  }

  /** Whether any of these quantities or scalars is needed, with or without selectors. */
  needs(...names: string[]): boolean {
    return this.recorders.needs(...names);
  }
}

/** A recorder, which adds a value with its weight, or a ratio, which adds to its numerator and its denominator. */
type Sums = Pick<Recorder, "add">;

export class ClassSums {
  private readonly all: Sums | undefined;
  private readonly each: readonly (Sums | undefined)[];

  constructor(all: Sums | undefined, each: readonly (Sums | undefined)[]) {
    this.all = all;
    this.each = each;
  }

  add(classIndex: number, first: number, second: number): void {
    this.all?.add(first, second);
    this.each[classIndex]?.add(first, second);
  }
}

/** Takes values in ticks and records them in the scenario's unit. */
class ScaledRecorder implements BlockRecorder {
  private readonly recorder: BlockRecorder;
  private readonly ticks: number;

  constructor(recorder: BlockRecorder, ticks: number) {
    this.recorder = recorder;
    this.ticks = ticks;
  }

  add(value: number, weight: number): void {
    this.recorder.add(snapped(value / this.ticks), weight);
  }

  addSpans(begins: Float64Array, ends: Float64Array): void {
    for (let i = 0; i < begins.length; i++) this.add(ends[i] - begins[i], 1);
  }

  tally(): QuantityTally {
    return this.recorder.tally();
  }
}
