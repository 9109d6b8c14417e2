import { lazyBy } from "../numerics/lazy.js";
import { evaluate, isSmooth, variablesOf } from "../scenario/expression/formula.js";
import type { Measure, Quantity, Scalar } from "../scenario/measures/measure.js";
import type { Tallies } from "../simulation/tallies.js";
import { correlationEstimator } from "../statistics/correlation.js";
import { derivedEstimator } from "../statistics/derived.js";
import { ANY_NUMBER, type Estimator, exactEstimator, NO_MARGIN, widened } from "../statistics/estimator.js";
import {
  momentEstimator,
  probabilityEstimator,
  type RatioSample,
  ROUNDING,
  rateEstimator,
  rawMomentEstimator,
  type SampleSize,
} from "../statistics/estimators.js";
import { poolCovariance } from "../statistics/pooling.js";
import { quantileEstimator } from "../statistics/quantile.js";
import type { TailPoint } from "../statistics/tail-curve.js";
import type { Check } from "./checks/check.js";
import type { RareRun } from "./rare/splitting.js";
import { RunSample, type RunSize, renamed } from "./run-sample.js";
import type { Divergence, Tails, Unseen } from "./tails/heavy-tails.js";
import { Trend } from "./trend.js";

/** An estimate is unreliable if unseen draws account for more than this share of it, or of the tail that it refers to. */
const MOST_UNSEEN = { share: 0.05, ofTail: 0.25 };

/** The scalars that are shares of time. The other shares are of customers. */
export const TIME_SHARES = ["utilisation", "blocked", "down", "asleep"];

/** The estimates that are pooled from the replications of one stage. */
export class Run extends RunSample {
  /** The run of splitting for `run.rare`. Its estimate replaces that of the ordinary simulation. */
  readonly rare: RareRun | undefined;
  protected readonly measures: ReadonlyMap<string, Measure>;
  private readonly estimators = new Map<string, Estimator | undefined>();

  constructor(measures: readonly Measure[], tails: Tails, size: RunSize, tallies: readonly Tallies[], rare?: RareRun) {
    super(measures, tails, size, tallies);
    this.rare = rare;
    if (rare?.estimator) this.estimators.set(rare.measure, rare.estimator);
    this.measures = new Map(measures.map((measure) => [measure.name, measure]));
  }

  withRare(rare: RareRun): Run {
    return new Run([...this.measures.values()], this.tails, this.size, this.tallies, rare);
  }

  get trend(): Trend {
    return new Trend(this);
  }

  /** The checks that follow from what the run drew, besides those of the model. */
  checks(): readonly Check[] {
    return [];
  }

  measure(name: string): Measure | undefined {
    return this.measures.get(name);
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

  /** The values of the scheduled names, which derived measures may use. */
  protected get parameters(): Readonly<Record<string, number>> {
    return {};
  }

  /** The sample size for the interval of a mean, a variance or a share, which must allow for events that were not seen. */
  protected sizeOfEvents(key?: string, station?: number): SampleSize {
    return this.sampleSize(key, station);
  }

  private readonly unseenAt = lazyBy((factor: number) => {
    const volume = this.volume(factor);
    return lazyBy((measure: Measure) => this.tails.unseen(measure, volume));
  });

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
    const of = (values: readonly number[]): number =>
      evaluate(formula, (name) => values[names.indexOf(name)] ?? parameters[name]);
    return derivedEstimator(inputs, this.tallies.length, of, isSmooth(formula));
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
