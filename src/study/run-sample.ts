/** What the replications of a run saw, and how many independent observations that is worth. */
import { lazyBy } from "../numerics/lazy.js";
import type { Measure, Quantity } from "../scenario/measures/measure.js";
import type { QuantityTally, Tallies } from "../simulation/tallies.js";
import { effectiveSize, type SampleSize } from "../statistics/estimators.js";
import { poolMean, poolVariance } from "../statistics/pooling.js";
import { type TailPoint, tailCurve } from "../statistics/tail-curve.js";
import type { Volume } from "./tails/draw-sources.js";
import type { Tails } from "./tails/heavy-tails.js";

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

/** What a run saw of one station of a network. */
export interface StationSample {
  /** The visits whose service started; Infinity at a station that nobody can reach. */
  readonly served: number;
  /** Of the number present. */
  readonly mean: number;
  readonly variance: number;
  readonly effectiveSize: number;
}

/** The replications of one stage, in the order of their numbers. `Run` adds the estimates. */
export class RunSample {
  readonly size: RunSize;
  readonly tallies: readonly Tallies[];
  readonly effort: number;
  /** How many independent observations the run is worth. */
  readonly effectiveSize: number;
  /** The stations of a network, the fullest first. */
  readonly stations: readonly number[];
  /** For each station, the key of the number present there. */
  readonly stationKeys = new Map<number, string>();
  readonly tails: Tails;
  protected readonly quantities: ReadonlyMap<string, Quantity>;
  private readonly curves = new Map<string, TailPoint[]>();

  constructor(measures: readonly Measure[], tails: Tails, size: RunSize, tallies: readonly Tallies[]) {
    this.tails = tails;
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

  /** Whether this is a steady-state simulation, in which each replication is one long path that starts empty. */
  get isSteady(): boolean {
    return this.tallies[0].trend.length > 0;
  }

  /** The least share of its time that a replication covered, if the budget ended any of them early. */
  get stoppedAt(): number | undefined {
    const least = this.tallies.reduce((share, { stoppedAt = 1 }) => Math.min(share, stoppedAt), 1);
    return least < 1 ? least : undefined;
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

  /** The time measured, in all replications together. */
  protected get time(): number {
    return this.size.replications * this.size.length;
  }

  /** The size of a run `factor` times as long as this. */
  protected volume(factor: number): Volume {
    const { length, warmup } = this.size;
    const arrived = this.customers * (this.isSteady ? length / (length + warmup) : 1);
    const served = (this.isSteady ? this.observations("delay") : undefined) ?? arrived;
    const at = (station: number): StationSample => {
      const own = this.atStation(station);
      return { ...own, served: factor * own.served };
    };
    return { arrived: factor * arrived, served: factor * served, time: factor * this.time, at };
  }
}

/** The key of another quantity with the same selectors. */
export function renamed(key: string, name: string): string {
  return key.replace(/^\w+/, name);
}
