import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { memoised } from "../../scenario/memoised.js";
import type { EventModel } from "../../scenario/model/model.js";
import { intervalCount } from "../../scenario/model/schedule.js";
import type { Controls } from "../controls/control.js";
import { packed } from "../schedule/packing.js";
import type { Tallies } from "../tallies.js";
import { ExactQuantiles } from "./exact-quantiles.js";
import { IntegerRecorder, LARGEST_EXACT } from "./integer.js";
import { IntervalCursor, IntervalRatio, IntervalRecorder, type Writer } from "./intervals.js";
import { PowerRecorder } from "./powers.js";
import { RealRecorder } from "./real.js";
import { type BlockRecorder, RatioSums, type RecorderOptions } from "./recorder.js";
import { PairSums, Sequence, Sequences } from "./sequences.js";

type Requests = Pick<EventModel, "measures" | "distributions" | "schedule">;

/** These are recorded as a customer leaves, but belong to the interval of its arrival. */
// biome-ignore format: a list
const KNOWN_AT_DEPARTURE = [
  "wait", "delay", "totalDelay", "slowdown", "loss", "abandonment", "answeredWithin", "blocking", "attempts", "preemptions", "failure", "timeouts",
];

interface Needed {
  readonly quantities: ReadonlyMap<string, readonly Quantity[]>;
  readonly scalars: ReadonlyMap<string, readonly Scalar[]>;
}

/**
 * The recorders of one replication. A kernel asks for those that it can fill, and gets one only where the model's
 * measures or distributions need it. What no kernel asked for is absent from the tallies.
 */
export class Recorders {
  /** Under a schedule: the present interval, and that in which the customer arrived whose measures are being recorded. */
  now = new IntervalCursor();
  readonly arrival = new IntervalCursor();
  /** Set before the kernel is built, in a replication that keeps control variates. */
  controls: Controls | undefined = undefined;
  /** Set before the kernel is built, in a replication that measures a steady state after a warm-up. */
  isSteadyState = false;
  /** 0 without a schedule. */
  private readonly intervals: number;
  private readonly requests: Requests;
  private readonly needed: Needed;
  private readonly exactQuantiles: boolean;
  private recorders = new Map<string, BlockRecorder>();
  private writers: Writer[] = [];
  private ratios = new Map<string, RatioSums | IntervalRatio>();
  private pairs = new Map<string, PairSums>();

  /** Without `requests`, nothing is recorded. */
  constructor(requests: Requests = { measures: [], distributions: [] }, { exactQuantiles = false } = {}) {
    this.exactQuantiles = exactQuantiles;
    this.requests = requests;
    this.intervals = requests.schedule ? intervalCount(requests.schedule) : 0;
    this.needed = neededBy(requests);
  }

  /** A view that offers only what `requests` needs, such as the measures of one station, and adds to these tallies. */
  within(requests: Requests): Recorders {
    const view = new Recorders(requests, { exactQuantiles: this.exactQuantiles });
    view.now = this.now;
    view.controls = this.controls;
    view.recorders = this.recorders;
    view.writers = this.writers;
    view.ratios = this.ratios;
    view.pairs = this.pairs;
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

  recorder(quantity: Quantity): BlockRecorder {
    const recorder = this.recorders.get(quantity.key) ?? this.newRecorder(quantity);
    this.recorders.set(quantity.key, recorder);
    return recorder;
  }

  ratio({ key, name }: Scalar): RatioSums {
    const { intervals } = this;
    const ratio =
      this.ratios.get(key) ?? (intervals > 0 ? new IntervalRatio(intervals, this.cursorOf(name)) : new RatioSums());
    this.ratios.set(key, ratio);
    return ratio instanceof IntervalRatio ? ratio.sums : ratio;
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

  /** For a writer of the values of customers who leave. It is then flushed before the tallies are taken. */
  register(writer: Writer): void {
    this.writers.push(writer);
    this.arrival.writers.push(writer);
  }

  /** Whether an autocorrelation of a quantity with one of these names is needed. */
  needsSequences(...names: string[]): boolean {
    return this.quantities(...names).some(({ key }) => this.autocorrelationsOf(key).length > 0);
  }

  /** The sequences of the quantities called `name` on a new sample path, if any autocorrelation of them is needed. */
  newSequences(name: string): Sequences | undefined {
    if (!this.needsSequences(name)) return undefined;
    const sequences = this.quantities(name).flatMap((quantity) => {
      const sums = this.autocorrelationsOf(quantity.key).map((measure) => {
        const own = this.pairs.get(measure.name) ?? new PairSums(measure.lag);
        this.pairs.set(measure.name, own);
        return own;
      });
      return sums.length > 0 ? new Sequence(sums, quantity.class) : [];
    });
    return new Sequences(sequences);
  }

  /** Whether a measured value still lacks the one that comes a lag later. */
  get awaitsPairs(): boolean {
    return this.pairs.size > 0 && [...this.pairs.values()].some(({ unpaired }) => unpaired > 0);
  }

  /** Call at the end of a sample path that another one follows. */
  abandonPairs(): void {
    if (this.pairs.size > 0) for (const sums of this.pairs.values()) sums.unpaired = 0;
  }

  tallies(): Pick<Tallies, "quantities" | "scalars" | "pairs" | "intervals" | "controls"> {
    for (const writer of this.writers) writer.flush();
    const { recorders, ratios, intervals } = this;
    const whole = (ratio: RatioSums | IntervalRatio): RatioSums =>
      ratio instanceof IntervalRatio ? ratio.tally().whole : ratio;
    return {
      quantities: mapped(recorders, (recorder) => recorder.tally()),
      scalars: mapped(ratios, (ratio) => ({ type: "ratio", ...whole(ratio) })),
      ...(this.pairs.size > 0 && { pairs: mapped(this.pairs, (sums) => sums.tally()) }),
      ...(this.controls && { controls: this.controls.tallies }),
      ...(intervals > 0 && {
        intervals: {
          quantities: mapped(recorders, (own) => packed(intervals, (i) => (own as IntervalRecorder).of(i).tally())),
          scalars: mapped(ratios, (ratio) => (ratio as IntervalRatio).tally().each),
        },
      }),
    };
  }

  private cursorOf(name: string): IntervalCursor {
    return KNOWN_AT_DEPARTURE.includes(name) ? this.arrival : this.now;
  }

  private newRecorder({ key, name, integerValued }: Quantity): BlockRecorder {
    const options = this.options(key);
    const levels = this.measuresOf(key).flatMap((measure) => (measure.type === "quantile" ? [measure.level] : []));
    const orders = this.measuresOf(key).flatMap((measure) => (measure.type === "moment" ? [measure.order] : []));
    const make = (own: RecorderOptions): BlockRecorder => {
      const plain = new (integerValued ? IntegerRecorder : RealRecorder)(own);
      const recorder = orders.length > 0 ? new PowerRecorder(plain, Math.max(...orders)) : plain;
      if (!this.exactQuantiles || levels.length === 0) return recorder;
      return new ExactQuantiles(recorder, levels, integerValued ? LARGEST_EXACT : 0);
    };
    if (this.intervals === 0) return make(options);
    // An interval reports no distribution, so only its quantiles need a histogram.
    const ofInterval = { ...options, histogram: levels.length > 0, isSmall: true };
    return new IntervalRecorder(make(options), () => make(ofInterval), this.intervals, this.cursorOf(name));
  }

  private measuresOf(key: string): readonly Measure[] {
    return byQuantity(this.requests.measures).get(key) ?? [];
  }

  private autocorrelationsOf(key: string): Extract<Measure, { type: "autocorrelation" }>[] {
    return this.measuresOf(key).filter((measure) => measure.type === "autocorrelation");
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

function mapped<From, To>(byKey: ReadonlyMap<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries([...byKey].map(([key, value]) => [key, change(value)]));
}

const byQuantity = memoised((measures: readonly Measure[]): Map<string, Measure[]> => {
  const found = new Map<string, Measure[]>();
  for (const measure of measures)
    if ("quantity" in measure) found.set(measure.quantity.key, [...(found.get(measure.quantity.key) ?? []), measure]);
  return found;
});

/** Whether it is for all customers at all times. A station's own view takes the station for granted. */
export function isPlain(subject: Quantity | Scalar): boolean {
  if ("trigger" in subject) return false;
  const { class: own, phase, sessionType, sessionLength, work, within } = subject as Partial<Quantity & Scalar>;
  return (own ?? phase ?? sessionType ?? sessionLength ?? work ?? within) === undefined;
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
