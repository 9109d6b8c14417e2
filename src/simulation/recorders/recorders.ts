import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { memoised } from "../../scenario/memoised.js";
import type { Model } from "../../scenario/model/model.js";
import type { Tallies } from "../tallies.js";
import { BlockWriter } from "./block-writer.js";
import { ExactQuantiles } from "./exact-quantiles.js";
import { IntegerRecorder, LARGEST_EXACT } from "./integer.js";
import { RealRecorder } from "./real.js";
import { type BlockRecorder, RatioSums, type RecorderOptions } from "./recorder.js";

type Requests = Pick<Model, "measures" | "distributions">;

interface Needed {
  readonly quantities: ReadonlyMap<string, readonly Quantity[]>;
  readonly scalars: ReadonlyMap<string, readonly Scalar[]>;
}

/**
 * The recorders of one replication. A kernel asks for those that it can fill, and gets one only where the model's
 * measures or distributions need it. What no kernel asked for is absent from the tallies.
 */
export class Recorders {
  private readonly requests: Requests;
  private readonly needed: Needed;
  private readonly exactQuantiles: boolean;
  private recorders = new Map<string, BlockRecorder>();
  private writers: BlockWriter[] = [];
  private ratios = new Map<string, RatioSums>();

  constructor(requests: Requests, { exactQuantiles = false } = {}) {
    this.exactQuantiles = exactQuantiles;
    this.requests = requests;
    this.needed = neededBy(requests);
  }

  /** A view that offers only what `requests` needs, such as the measures of one station, and adds to these tallies. */
  within(requests: Requests): Recorders {
    const view = new Recorders(requests, { exactQuantiles: this.exactQuantiles });
    view.recorders = this.recorders;
    view.writers = this.writers;
    view.ratios = this.ratios;
    return view;
  }

  /** The keys of all the quantities and scalars that are needed. */
  get keys(): string[] {
    const { measures, distributions } = this.requests;
    const measured = measures.flatMap((m) => ("quantity" in m ? m.quantity : "scalar" in m ? m.scalar : []));
    return [...measured, ...distributions].map(({ key }) => key);
  }

  /** The quantities with one of these names that are needed, selectors or not; each once. */
  quantities(...names: string[]): readonly Quantity[] {
    return named(this.needed.quantities, names);
  }

  scalars(...names: string[]): readonly Scalar[] {
    return named(this.needed.scalars, names);
  }

  /** Whether any quantity or scalar with one of these names is needed. */
  needs(...names: string[]): boolean {
    const { quantities, scalars } = this.needed;
    return names.some((name) => quantities.has(name) || scalars.has(name));
  }

  recorder({ key, integerValued }: Quantity): BlockRecorder {
    const recorder = this.recorders.get(key) ?? this.newRecorder(key, integerValued);
    this.recorders.set(key, recorder);
    return recorder;
  }

  ratio({ key }: Scalar): RatioSums {
    const ratio = this.ratios.get(key) ?? new RatioSums();
    this.ratios.set(key, ratio);
    return ratio;
  }

  /** The recorder of the quantity `name` without selectors, if it is needed. */
  plainRecorder(name: string): BlockRecorder | undefined {
    const quantity = this.quantities(name).find(isPlain);
    return quantity && this.recorder(quantity);
  }

  /** The sums of the scalar `name` without selector or argument, if it is needed. */
  plainRatio(name: string): RatioSums | undefined {
    const scalar = this.scalars(name).find(isPlain);
    return scalar && this.ratio(scalar);
  }

  /** A writer to `recorder`, which is flushed before the tallies are taken. */
  writerTo(recorder: BlockRecorder): BlockWriter {
    const writer = new BlockWriter(recorder);
    this.writers.push(writer);
    return writer;
  }

  tallies(): Pick<Tallies, "quantities" | "scalars"> {
    for (const writer of this.writers) writer.flush();
    return {
      quantities: Object.fromEntries([...this.recorders].map(([key, recorder]) => [key, recorder.tally()])),
      scalars: Object.fromEntries([...this.ratios].map(([key, ratio]) => [key, { type: "ratio", ...ratio }])),
    };
  }

  private newRecorder(key: string, integerValued: boolean): BlockRecorder {
    const recorder = new (integerValued ? IntegerRecorder : RealRecorder)(this.options(key));
    if (!this.exactQuantiles) return recorder;
    const levels = this.measuresOf(key).flatMap((measure) => (measure.type === "quantile" ? [measure.level] : []));
    return levels.length > 0 ? new ExactQuantiles(recorder, levels, integerValued ? LARGEST_EXACT : 0) : recorder;
  }

  private measuresOf(key: string): readonly Measure[] {
    return byQuantity(this.requests.measures).get(key) ?? [];
  }

  private options(key: string): RecorderOptions {
    const measures = this.measuresOf(key);
    const wantsDistribution = this.requests.distributions.some((quantity) => quantity.key === key);
    const thresholds = measures.flatMap((measure) => (measure.type === "probability" ? [measure.threshold] : []));
    return {
      histogram: wantsDistribution || measures.some(({ type }) => type === "quantile"),
      thresholds: [...new Set(thresholds)],
    };
  }
}

const byQuantity = memoised((measures: readonly Measure[]): Map<string, Measure[]> => {
  const found = new Map<string, Measure[]>();
  for (const measure of measures)
    if ("quantity" in measure) found.set(measure.quantity.key, [...(found.get(measure.quantity.key) ?? []), measure]);
  return found;
});

/** Whether it is for all customers at all times. A station's own view takes the station for granted. */
export function isPlain(subject: Quantity | Scalar): boolean {
  const { class: own, phase, sessionType, sessionLength, within } = subject as Partial<Quantity & Scalar>;
  return (own ?? phase ?? sessionType ?? sessionLength ?? within) === undefined;
}

function named<T>(byName: ReadonlyMap<string, readonly T[]>, names: readonly string[]): readonly T[] {
  return names.length === 1 ? (byName.get(names[0]) ?? []) : names.flatMap((name) => byName.get(name) ?? []);
}

/** Each quantity and scalar once, by name. The replications of a model share this. */
const neededBy = memoised(({ measures, distributions }: Requests): Needed => {
  const quantities = [
    ...measures.flatMap((measure) => ("quantity" in measure ? measure.quantity : [])),
    ...distributions,
  ];
  const scalars = measures.flatMap((measure) => ("scalar" in measure ? measure.scalar : []));
  return { quantities: byName(quantities), scalars: byName(scalars) };
});

function byName<T extends Quantity | Scalar>(all: readonly T[]): Map<string, T[]> {
  const found = new Map<string, T[]>();
  for (const item of new Map(all.map((one) => [one.key, one])).values()) {
    if (!found.has(item.name)) found.set(item.name, []);
    found.get(item.name)?.push(item);
  }
  return found;
}
