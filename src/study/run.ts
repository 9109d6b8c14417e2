import { lazyBy } from "../numerics/lazy.js";
import { evaluate, variablesOf } from "../scenario/expression/formula.js";
import type { Measure, Quantity, Scalar } from "../scenario/measures/measure.js";
import type { QuantityTally, Tallies } from "../simulation/tallies.js";
import { correlationEstimator } from "../statistics/correlation.js";
import { derivedEstimator } from "../statistics/derived.js";
import { ANY_NUMBER, type Estimator, exactEstimator, NO_MARGIN, widened } from "../statistics/estimator.js";
import {
  effectiveSize,
  momentEstimator,
  probabilityEstimator,
  type RatioSample,
  ROUNDING,
  rateEstimator,
  rawMomentEstimator,
  type SampleSize,
} from "../statistics/estimators.js";
import { poolCovariance, poolMean, poolVariance } from "../statistics/pooling.js";
import { quantileEstimator } from "../statistics/quantile.js";
import { type TailPoint, tailCurve } from "../statistics/tail-curve.js";
import { drifts, keepsRising, mserCut } from "../statistics/warmup.js";
import type { Check } from "./checks/check.js";
import type { RareRun } from "./rare/splitting.js";
import type { Volume } from "./tails/draw-sources.js";
import type { Divergence, Tails, Unseen } from "./tails/heavy-tails.js";

export interface RunSize {
  readonly replications: number;
  readonly length: number;
  readonly warmup: number;
}

/**
 * The quantities whose autocorrelation is that of the whole system, and which therefore give the run's effective
 * sample size. The second group is for models that tally neither of the first.
 */
const SAMPLE_SIZE_QUANTITIES = [
  ["delay", "system"],
  ["state", "work", "wait", "treeLength"],
];

/** An estimate is unreliable if unseen draws account for more than this share of it, or of the tail that it refers to. */
const MOST_UNSEEN = { share: 0.05, ofTail: 0.25 };

/** The scalars that are shares of time. The other shares are of customers. */
export const TIME_SHARES = ["utilisation", "blocked", "down", "asleep"];

/** What a run saw of one station of a network. */
export interface StationSample {
  /** The visits whose service started; Infinity at a station that nobody can reach. */
  readonly served: number;
  /** Of the number present. */
  readonly mean: number;
  readonly variance: number;
  readonly effectiveSize: number;
}

/** The replications of one stage, in their own order, and the estimates pooled from them. */
export class Run {
  readonly size: RunSize;
  readonly tallies: readonly Tallies[];
  readonly effort: number;
  /** How many independent observations the run is worth. */
  readonly effectiveSize: number;
  /** The run of splitting for `run.rare`. Its estimate replaces that of the ordinary simulation. */
  readonly rare: RareRun | undefined;
  /** The stations of a network, the fullest first. */
  readonly stations: readonly number[];
  /** For each station, the key of the number present there. */
  readonly stationKeys = new Map<number, string>();
  readonly tails: Tails;
  protected readonly quantities: ReadonlyMap<string, Quantity>;
  protected readonly measures: ReadonlyMap<string, Measure>;
  private readonly estimators = new Map<string, Estimator | undefined>();
  private readonly curves = new Map<string, TailPoint[]>();

  constructor(measures: readonly Measure[], tails: Tails, size: RunSize, tallies: readonly Tallies[], rare?: RareRun) {
    this.tails = tails;
    this.rare = rare;
    if (rare?.estimator) this.estimators.set(rare.measure, rare.estimator);
    this.measures = new Map(measures.map((measure) => [measure.name, measure]));
    this.quantities = new Map(measures.flatMap((one) => ("quantity" in one ? [[one.quantity.key, one.quantity]] : [])));
    this.size = { ...size, replications: tallies.length };
    this.tallies = tallies;
    this.effort = tallies.reduce((sum, { effort }) => sum + effort, 0);
    const keys = SAMPLE_SIZE_QUANTITIES.map((group) => group.filter((key) => key in tallies[0].quantities)).find(
      (group) => group.length > 0,
    );
    for (const { key, name, station, class: classIndex, phase } of this.quantities.values())
      if (name === "system" && station !== undefined && classIndex === undefined && !phase)
        this.stationKeys.set(station, key);
    this.stations = [...this.stationKeys.keys()].sort((a, b) => this.atStation(b).mean - this.atStation(a).mean);
    // In a closed network the figures from end to end hardly vary, and the longest queue is the slowest to change.
    const [slowest] = this.stations.toSorted((a, b) => this.atStation(b).variance - this.atStation(a).variance);
    const sizes = (keys ?? []).map((key) => this.ownSize(key));
    if (slowest !== undefined) sizes.push(this.atStation(slowest).effectiveSize);
    this.effectiveSize = Math.max(1, Math.min(this.effort, ...sizes));
  }

  withRare(rare: RareRun): Run {
    return new Run([...this.measures.values()], this.tails, this.size, this.tallies, rare);
  }

  /** The checks that follow from what the run drew, besides those of the model. */
  checks(): readonly Check[] {
    return [];
  }

  measure(name: string): Measure | undefined {
    return this.measures.get(name);
  }

  /** The least share of its time that a replication covered, if the budget ended any of them early. */
  get stoppedAt(): number | undefined {
    const least = this.tallies.reduce((share, { stoppedAt = 1 }) => Math.min(share, stoppedAt), 1);
    return least < 1 ? least : undefined;
  }

  /** The mean or variance of any quantity that was tallied, whether or not a measure asks for it. */
  moment(key: string, which: "mean" | "variance"): Estimator | undefined {
    return key in this.tallies[0].quantities
      ? momentEstimator(which, this.samples(key), this.sampleSize(key), 1)
      : undefined;
  }

  /** Why no run gives a valid interval for the measure, or for one that it is derived from. */
  divergence(name: string): Divergence | undefined {
    const measure = this.measures.get(name);
    if (measure?.type !== "derived") return measure && this.tails.divergence(measure);
    const found = variablesOf(measure.formula).flatMap((input) => this.divergence(input) ?? []);
    return found[0] && { ...found[0], infinite: false };
  }

  /** The keys of the distributions whose tails are too heavy for the measure, in a run `factor` times as long as this. */
  undersampled(name: string, factor = 1): string[] {
    const measure = this.measures.get(name);
    const estimator = this.estimator(name);
    if (!measure || !estimator || this.restsOnSplitting(name) || this.divergence(name)) return [];
    if (measure.type === "derived")
      return variablesOf(measure.formula).flatMap((input) => this.undersampled(input, factor));
    const probability = measure.type === "quantile" ? measure.level : estimator.value;
    const tail = Math.max(Math.min(probability, 1 - probability), 1 / this.effectiveSize);
    const isLarge = (unseen: Unseen): boolean =>
      unseen.share > MOST_UNSEEN.share || unseen.probability > MOST_UNSEEN.ofTail * tail;
    return this.unseen(measure, factor)
      .filter(isLarge)
      .map(({ key }) => key);
  }

  /** What the draws that a run `factor` times as long as this would miss could do to the measure. */
  unseen(measure: Measure, factor: number): Unseen[] {
    return this.unseenAt(factor)(measure);
  }

  /** Whether the measure is estimated by splitting, or derived from one that is. */
  restsOnSplitting(name: string): boolean {
    const measure = this.measures.get(name);
    if (measure?.type === "derived") return variablesOf(measure.formula).some((input) => this.restsOnSplitting(input));
    return this.rare?.estimator !== undefined && name === this.rare.measure;
  }

  /** Undefined where the run saw too little, where the measure is infinite, or where only the solver gives the measure. */
  estimator(name: string): Estimator | undefined {
    if (!this.estimators.has(name)) {
      const measure = this.divergence(name)?.infinite ? undefined : this.measures.get(name);
      this.estimators.set(name, measure && this.withUnseenDraws(measure, this.estimate(measure)));
    }
    return this.estimators.get(name);
  }

  /** Whether the simulator tallies the measure at all. */
  covers(measure: Measure): boolean {
    const { quantities, scalars, pairs = {} } = this.tallies[0];
    if (measure.type === "scalar") return measure.scalar.key in scalars;
    if (measure.type === "autocorrelation") return measure.name in pairs;
    if (measure.type !== "derived") return measure.quantity.key in quantities;
    return variablesOf(measure.formula).every((name) => {
      const input = this.measures.get(name);
      return input ? this.covers(input) : name in this.parameters;
    });
  }

  /** Empty unless at least two replications, or the one replay, saw the quantity. */
  curve(key: string): readonly TailPoint[] {
    let curve = this.curves.get(key);
    if (!curve) {
      const samples = this.samples(key);
      const seen = samples.filter(({ weight }) => weight > 0).length;
      curve = seen < Math.min(2, this.tallies.length) ? [] : tailCurve(samples);
      this.curves.set(key, curve);
    }
    return curve;
  }

  /** A quantity that is observed less often than once a customer, such as a cycle, may have a smaller sample size. */
  sampleSize(key?: string, station = this.quantities.get(key ?? "")?.station): SampleSize {
    const own = key === undefined ? Infinity : this.ownSize(key);
    const { served = this.customers, effectiveSize = Infinity } = station === undefined ? {} : this.atStation(station);
    return {
      effectiveSize: Math.max(1, Math.min(this.effectiveSize, own, effectiveSize)),
      // The effort of a network counts visits, of which a customer may make many.
      perReplication: Math.min(this.effort, this.stations.length > 0 ? served : Infinity) / this.tallies.length,
    };
  }

  readonly atStation = lazyBy((station: number): StationSample => {
    const system = this.stationKeys.get(station) ?? "";
    const [wait, delay] = ["wait", "delay"].map((name) => renamed(system, name));
    const served = this.observations(wait) ?? this.observations(delay) ?? Infinity;
    const [mean, variance] = [poolMean, poolVariance].map((pooled) => pooled(this.samples(system))?.value ?? 0);
    const sizes = [system, delay].filter((key) => this.quantities.has(key)).map((key) => this.ownSize(key));
    return { served, mean, variance, effectiveSize: Math.min(served || Infinity, ...sizes) };
  });

  /** How many customers of a class, or of a selection by work, were measured and served; otherwise Infinity. */
  customersOf({ key, class: classIndex, work }: Pick<Quantity, "key" | "class" | "work">): number {
    if (work) return this.observations(key) ?? Infinity;
    if (classIndex === undefined) return Infinity;
    return this.observations(renamed(key, "delay")) ?? this.observations(renamed(key, "wait")) ?? Infinity;
  }

  /** The mean number present at evenly spaced times from the start. */
  get trend(): number[] {
    return averaged(this.tallies.map(({ trend }) => trend));
  }

  get trendTimes(): number[] {
    const { length, warmup } = this.size;
    const points = this.tallies[0].trend.length;
    return Array.from({ length: points }, (_, point) => ((point + 0.5) * (warmup + length)) / points);
  }

  /** A time scale that only the run shows, besides those of the model's parts. */
  get relaxation(): number {
    return 0;
  }

  /** The share of the warm-up and the length that MSER-5 discards. */
  get transient(): number {
    const { weightedTrends } = this;
    return Math.max(mserCut(this.trend), weightedTrends.length > 0 ? mserCut(averaged(weightedTrends)) : 0);
  }

  /** Whether this is a steady-state simulation, in which each replication is one long path that starts empty. */
  get isSteady(): boolean {
    return this.tallies[0].trend.length > 0;
  }

  /** Whether the system was still filling after the warm-up. */
  get drifts(): boolean {
    const { length, warmup } = this.size;
    return drifts(
      this.tallies.map(({ trend }) => trend),
      warmup / (warmup + length),
    );
  }

  /** Whether customers were still shifting among the stations of a network after the warm-up. */
  get shifts(): boolean {
    const { length, warmup } = this.size;
    return drifts(this.weightedTrends, warmup / (warmup + length));
  }

  /** Whether the number present grew throughout, as in a system without a steady state. */
  get keepsFilling(): boolean {
    const points = (this.stoppedAt ?? 1) * this.tallies[0].trend.length;
    return keepsRising(this.tallies.map(({ trend }) => trend.subarray(0, points)));
  }

  protected get weightedTrends(): Float64Array[] {
    return this.tallies.flatMap(({ weightedTrend }) => weightedTrend ?? []);
  }

  get customers(): number {
    return this.tallies.reduce((sum, { customers }) => sum + customers, 0);
  }

  /** Undefined if the quantity was not tallied. */
  observations(key: string): number | undefined {
    return key in this.tallies[0].quantities
      ? this.samples(key).reduce((sum, { weight }) => sum + weight, 0)
      : undefined;
  }

  /** How many times the lag of an autocorrelation the values of one replication span. */
  lagsSpanned({ quantity, lag }: Extract<Measure, { type: "autocorrelation" }>): number {
    return (this.observations(quantity.key) ?? 0) / this.tallies.length / lag;
  }

  protected readonly ownSize = lazyBy((key: string): number => {
    const quantity = this.quantities.get(key);
    if (!quantity) return effectiveSize(this.samples(key));
    const isHeavy = this.tails.divergence({ type: "mean", quantity, name: key, named: false });
    const size = isHeavy ? this.sizeAtMedian(key) : effectiveSize(this.samples(key));
    // A class that is seldom served may still be present, so no customers served is no limit.
    return Math.min(size, this.customersOf(quantity) || Infinity);
  });

  /** The effective sample size of the event that a value is above the median, which needs no moments. */
  private sizeAtMedian(key: string): number {
    const point = this.curve(key).find(({ tail }) => tail <= 0.5);
    return (point && (point.tail * (1 - point.tail)) / point.error ** 2) || Infinity;
  }

  protected samples(key: string): QuantityTally[] {
    return key in this.tallies[0].quantities ? this.tallies.map(({ quantities }) => quantities[key]) : [];
  }

  /** The greatest value seen of a quantity, or 0. */
  largest(key: string): number {
    return this.samples(key).reduce((most, { weight, max }) => (weight > 0 ? Math.max(most, max) : most), 0);
  }

  /** The values of the scheduled names, which derived measures may use. */
  protected get parameters(): Readonly<Record<string, number>> {
    return {};
  }

  /** The time measured, in all replications together. */
  protected get time(): number {
    return this.size.replications * this.size.length;
  }

  /** The sample size for the interval of a mean, a variance or a share, which must allow for events that were not seen. */
  protected sizeOfEvents(key?: string, station?: number): SampleSize {
    return this.sampleSize(key, station);
  }

  private readonly unseenAt = lazyBy((factor: number) => {
    const volume = this.volume(factor);
    return lazyBy((measure: Measure) => this.tails.unseen(measure, volume));
  });

  private volume(factor: number): Volume {
    const { length, warmup } = this.size;
    const arrived = this.customers * (this.isSteady ? length / (length + warmup) : 1);
    const served = (this.isSteady ? this.observations("delay") : undefined) ?? arrived;
    const at = (station: number): StationSample => {
      const own = this.atStation(station);
      return { ...own, served: factor * own.served };
    };
    return { arrived: factor * arrived, served: factor * served, time: factor * this.time, at };
  }

  /** Widens the interval by what the draws that are too rare for this run would contribute. */
  protected withUnseenDraws(measure: Measure, estimator: Estimator | undefined): Estimator | undefined {
    if (!estimator || this.tallies.length < 2) return estimator;
    const margin = { below: 0, above: 0 };
    for (const { share, probability, raises } of this.unseen(measure, 1)) {
      const { value } = estimator;
      if (measure.type === "quantile") {
        // The unseen probability lies in the far tail, so the quantile is that of a higher level.
        const level = Math.min(measure.level + probability, (1 + measure.level) / 2);
        margin.above += Math.max(0, (this.quantile(measure.quantity.key, level)?.value ?? value) - value);
        continue;
      }
      const change = share * Math.abs(value) + probability;
      margin.above += change;
      if (!raises) margin.below += change;
    }
    return margin.above > 0 ? widened(estimator, () => margin) : estimator;
  }

  protected estimate(measure: Measure): Estimator | undefined {
    if (!this.covers(measure)) return undefined;
    switch (measure.type) {
      case "mean":
      case "variance": {
        const { key } = measure.quantity;
        return momentEstimator(
          measure.type,
          this.samples(key),
          this.sizeOfEvents(key),
          this.possibleChange(measure.quantity),
        );
      }
      case "moment": {
        const { order, quantity } = measure;
        const size = this.sizeOfEvents(quantity.key);
        return rawMomentEstimator(order, this.samples(quantity.key), size, this.possibleChange(quantity));
      }
      case "autocorrelation":
        return correlationEstimator(this.tallies.flatMap(({ pairs }) => pairs?.[measure.name] ?? []));
      case "probability":
        return probabilityEstimator(this.events(measure), this.sizeOfEvents(measure.quantity.key));
      case "quantile":
        return this.quantile(measure.quantity.key, measure.level);
      case "scalar":
        return this.scalar(measure.scalar);
      case "derived":
        return this.derived(measure, (name) => this.inputOf(name));
    }
  }

  /** The estimator that a derived measure is built on. */
  protected inputOf(name: string): Estimator | undefined {
    return this.estimator(name);
  }

  protected derived(
    { formula }: Extract<Measure, { type: "derived" }>,
    inputOf: (name: string) => Estimator | undefined,
  ): Estimator | undefined {
    const { parameters } = this;
    const names = variablesOf(formula).filter((name) => this.measures.has(name));
    const inputs = names.map(inputOf);
    if (!inputs.every((input) => input !== undefined)) return undefined;
    return derivedEstimator(inputs, this.tallies.length, (values) =>
      evaluate(formula, (name) => values[names.indexOf(name)] ?? parameters[name]),
    );
  }

  /** By how much a quantity that was constant might change: the longest delay, and at least 1 for an integer. */
  protected possibleChange(quantity: Quantity): number {
    const own = renamed(this.stationKeys.get(quantity.station ?? -1) ?? "system", "delay");
    return Math.max(quantity.integerValued ? 1 : 0, this.largest(own));
  }

  private events({ quantity, relation, threshold }: Extract<Measure, { type: "probability" }>): RatioSample[] {
    return this.samples(quantity.key).map(({ probes }) => {
      const probe = probes.find((candidate) => candidate.threshold === threshold);
      if (!probe) throw new Error(`${quantity.key} was not tallied at ${threshold}`);
      const { below, at, above } = probe;
      const numerator = { "<": below, "<=": below + at, "=": at, ">=": at + above, ">": above }[relation];
      return { numerator, denominator: below + at + above };
    });
  }

  protected quantile(key: string, level: number, given?: readonly TailPoint[]): Estimator | undefined {
    const exact = this.samples(key)[0].quantiles?.find((quantile) => quantile.level === level)?.value;
    if (exact !== undefined) return exactEstimator(exact);
    const curve = given ?? this.curve(key);
    if (curve.length === 0) return undefined;
    const samples = this.samples(key).filter(({ weight }) => weight > 0);
    const seen = {
      low: samples.reduce((least, { min }) => Math.min(least, min), Infinity),
      high: samples.reduce((most, { max }) => Math.max(most, max), -Infinity),
    };
    const { effectiveSize } = this.sampleSize(key);
    return quantileEstimator(level, { curve, seen, replications: this.tallies.length, effectiveSize });
  }

  protected ratio(scalar: Scalar, ratios: readonly RatioSample[]): Estimator | undefined {
    const { name, fraction, class: classIndex, station } = scalar;
    const size = this.sizeOfEvents(undefined, station);
    if (!fraction) return rateEstimator(ratios, size);
    // A share of the customers of one class or station is known no better than their number allows.
    const isOfCustomers = (classIndex ?? station) !== undefined && !TIME_SHARES.includes(name);
    const customers = isOfCustomers ? ratios.reduce((sum, { denominator }) => sum + denominator, 0) : Infinity;
    const effectiveSize = Math.max(1, Math.min(size.effectiveSize, customers));
    return probabilityEstimator(ratios, { ...size, effectiveSize });
  }

  private scalar(scalar: Scalar): Estimator | undefined {
    const tallies = this.tallies.map(({ scalars }) => scalars[scalar.key]);
    if (tallies.every((tally) => tally.type === "ratio")) return this.ratio(scalar, tallies);
    const pooled = poolCovariance(tallies.filter((tally) => tally.type === "covariance"));
    return (
      pooled && { ...pooled, margin: () => NO_MARGIN, domain: ANY_NUMBER, sparse: Math.abs(pooled.value) < ROUNDING }
    );
  }
}

/** The key of another quantity with the same selectors. */
export function renamed(key: string, name: string): string {
  return key.replace(/^\w+/, name);
}

function averaged(series: readonly Float64Array[]): number[] {
  return Array.from(series[0], (_, point) => series.reduce((sum, own) => sum + own[point], 0) / series.length);
}
