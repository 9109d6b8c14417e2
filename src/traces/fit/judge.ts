/** Judges fits by the waits of the replay: their mean and their tail, with an allowance for the noise of a short trace. */
import type { Fit, FitMeasure, FitResult, SampledTail } from "../../fit-result.js";
import type { Estimate, MeasureResult, Result } from "../../result.js";
import type { Measure, Quantity } from "../../scenario/measures/measure.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import { hasAny } from "../../scenario/model/features.js";
import type { Model } from "../../scenario/model/model.js";
import type { FitCandidate } from "./candidates.js";
import { sampledTail } from "./sampled-tail.js";

/** A fit that misses the replay by at most this factor is good. */
export const TOLERANCE = 1.5;
/** So is one that misses it by at most this factor, if chance explains the difference. */
const TOLERANCE_OF_CHANCE = 3;
/** The share of a fit's runs that lie beyond each end of its range. */
const BEYOND_RANGE = 0.05;
/** One replay is itself a sample: a richer model must come closer by this factor to be preferred. */
const SIMPLICITY = 1.2;
/** Smaller figures count as these: a mean and a quantile as shares of the mean service time, and a share of customers. */
const NEGLIGIBLE = { mean: 0.005, quantile: 0.05, share: 0.002 };
/** Customers who are turned away or give up show congestion that the waits of the others do not. */
const SHARES = { loss: ["capacity", "balking"], abandonment: ["patience"] } as const;
/** A mean is rough if its interval reaches this share above it. */
const ROUGH = 0.1;
const VERDICTS: readonly Fit["verdict"][] = ["good", "unclear", "bad"];

/** The highest of the usual quantiles that has some customers above it. */
function percentileFor(customers: number): number {
  return customers >= 1000 ? 99 : customers >= 50 ? 95 : 90;
}

/**
 * The wait of all customers, or that at each station. Where a service may be interrupted or shared, the wait before
 * it starts tells little, and the delay stands in.
 */
function waitsOf(model: Model): Quantity[] {
  const nameAt = (station?: number): string => {
    const place = model.kind === "network" ? model.stations[station ?? -1] : model;
    if (!place) return "";
    return "queue" in place && DISCIPLINES[place.queue.discipline].preempts ? "delay" : "wait";
  };
  const means = model.measures.flatMap((measure) => (measure.type === "mean" ? measure.quantity : []));
  const waits = means.filter((it) => it.name === nameAt(it.station) && it.class === undefined && !it.phase);
  return waits.length > 0 ? waits : means.filter(({ key }) => key === "delay");
}

/**
 * The model with the tail of each wait, or of the one with this `key`. A run then seeks its precision for that
 * mean, and spares itself the other quantiles.
 */
export function measuringWaits(model: Model, customers: number, key?: string): Model {
  const waits = waitsOf(model).filter((wait) => key === undefined || wait.key === key);
  const percentile = percentileFor(customers);
  const tails = waits.map(
    (quantity): Measure => ({
      type: "quantile",
      quantity,
      level: percentile / 100,
      name: `${quantity.key}.p${percentile}`,
      named: false,
    }),
  );
  const others = model.measures
    .filter(({ name, type }) => (key === undefined || type !== "quantile") && tails.every((tail) => tail.name !== name))
    .map((measure) => (measure.name === `${key}.mean` ? { ...measure, named: true } : measure));
  return { ...model, measures: [...others, ...tails], distributions: waits };
}

export class FitJudge {
  readonly names: string[];
  readonly replay: Pick<FitResult["replay"], "delay" | "measures" | "tail">;
  /** The quantity that is judged. In a network it is that of the station with the longest wait. */
  private readonly key: string;
  private readonly customers: number;
  private readonly negligible: readonly number[];

  constructor(model: Model, replay: Result, customers: number) {
    const meanOf = (key: string): number => figureOf(replay.measures[`${key}.mean`])?.estimate ?? 0;
    const [{ key }] = waitsOf(model).sort((a, b) => meanOf(b.key) - meanOf(a.key));
    const service = meanOf(key.replace(/^\w+/, "delay")) - meanOf(key);
    const shares = Object.entries(SHARES).flatMap(([name, causes]) =>
      hasAny(model, ...causes) && figureOf(replay.measures[name]) ? name : [],
    );
    this.key = key;
    this.customers = customers;
    this.names = [`${key}.mean`, `${key}.p${percentileFor(customers)}`, ...shares];
    this.negligible = [NEGLIGIBLE.mean * service, NEGLIGIBLE.quantile * service, ...shares.map(() => NEGLIGIBLE.share)];
    const delay = figureOf(replay.measures["delay.mean"]);
    this.replay = { delay, measures: Object.fromEntries(this.figuresIn(replay)), tail: this.tailIn(replay) };
  }

  /** The model of a fit, with the measures that are judged. */
  measuring(model: Model): Model {
    return measuringWaits(model, this.customers, this.key);
  }

  /** `runs` are as long as the trace, and show how far chance alone would move its figures. */
  judged(candidate: FitCandidate, outcome: Result | string, runs: readonly Record<string, number | undefined>[]): Fit {
    if (typeof outcome === "string")
      return { ...candidate, verdict: "bad", measures: {}, tail: null, delay: null, reason: outcome, ratio: null };
    const entries = this.figuresIn(outcome).map(([name, figure]): [string, FitMeasure] => {
      const values = runs.map((run) => run[name] ?? 0).sort((a, b) => a - b);
      const beyond = Math.floor(BEYOND_RANGE * values.length);
      const range = values.length > 0 ? { low: values[beyond], high: values[values.length - 1 - beyond] } : null;
      return [name, { ...figure, ratio: ratioOf(figure, this.replay.measures[name]), range }];
    });
    const measures = Object.fromEntries(entries);
    const [delay, mean] = [figureOf(outcome.measures["delay.mean"]), measures[this.names[0]]];
    const { warnings } = outcome;
    const isVague = mean?.reliable === false || mean?.high - mean?.estimate > ROUGH * mean?.estimate;
    const isRough = isVague && mean.high > this.negligible[0] && warnings.length > 0;
    return {
      ...candidate,
      verdict: this.verdictOn(measures),
      measures,
      tail: this.tailIn(outcome),
      delay,
      ...(!delay && { reason: outcome.measures["delay.mean"].reason }),
      ratio: ratioOf(delay, this.replay.delay),
      ...(isRough && { warnings }),
    };
  }

  /**
   * The simplest that comes close, among the fits with the best verdict. A difference that chance explains is no reason
   * for a richer model, if it is small or that of the first fit, the Poisson process. Among good fits a schedule goes
   * first if the rate has a pattern, and last if it only copies bursts.
   */
  best(fits: readonly Fit[], hasPattern: boolean): Fit {
    const verdict = VERDICTS.find((own) => fits.some((fit) => fit.verdict === own));
    const rivals = fits.filter((fit) => fit.verdict === verdict);
    const preferred = rivals.filter(({ schedule }) => verdict === "good" && (schedule !== undefined) === hasPattern);
    const chosen = preferred.length > 0 ? preferred : rivals;
    const errorOf = ({ measures }: Fit): number =>
      this.misses(measures).reduce((product, { factor }) => product * factor ** (1 / this.names.length), 1);
    const least = Math.min(...chosen.map(errorOf));
    const isExplained = (fit: Fit): boolean =>
      verdict === "good" &&
      this.misses(fit.measures).every(({ byChance, factor }) => byChance && (factor <= TOLERANCE || fit === fits[0]));
    return chosen.find((fit) => errorOf(fit) <= SIMPLICITY * least || isExplained(fit)) as Fit;
  }

  /** The mean of another replay, if its whole interval misses this one's by more than the tolerance. */
  meanIfFar(other: Result): Estimate | undefined {
    const [name] = this.names;
    const [mean, target] = [figureOf(other.measures[name]), this.replay.measures[name]?.estimate];
    if (!mean || Math.max(mean.estimate, target) <= this.negligible[0]) return undefined;
    return mean.low > TOLERANCE * target || TOLERANCE * mean.high < target ? mean : undefined;
  }

  private verdictOn(measures: Fit["measures"]): Fit["verdict"] {
    const far = this.misses(measures).filter(({ factor }) => factor > TOLERANCE);
    if (!far.every(({ byChance }) => byChance)) return "bad";
    return far.every(({ factor }) => factor <= TOLERANCE_OF_CHANCE) ? "good" : "unclear";
  }

  /** For each measure: the factor between fit and replay, and whether the replay lies in the fit's range. */
  private misses(measures: Fit["measures"]): { factor: number; byChance: boolean }[] {
    return this.names.map((name, index) => {
      const [fit, replay] = [measures[name], this.replay.measures[name]];
      if (!fit || !replay) return { factor: Infinity, byChance: false };
      const raised = (value: number): number => Math.max(value, this.negligible[index], Number.MIN_VALUE);
      const [own, target] = [raised(fit.estimate), raised(replay.estimate)];
      const byChance = fit.range !== null && raised(fit.range.low) <= target && target <= raised(fit.range.high);
      return { factor: Math.max(own / target, target / own), byChance };
    });
  }

  private figuresIn({ measures }: Result): [string, Estimate][] {
    return this.names.flatMap((name): [string, Estimate][] => {
      const figure = figureOf(measures[name]);
      return figure ? [[name, figure]] : [];
    });
  }

  private tailIn({ distributions }: Result): SampledTail | null {
    const law = distributions[this.key];
    const tail = law?.tail.analytic ?? law?.tail.simulation;
    return tail ? sampledTail(law.values, (index) => tail[index]) : null;
  }
}

/** The exact value where there is one, and else the simulated one. */
function figureOf(measure: MeasureResult | undefined): Estimate | null {
  if (measure?.analytic?.kind !== "exact") return measure?.simulation ?? null;
  const { value } = measure.analytic;
  return { estimate: value, low: value, high: value };
}

function ratioOf(own: Estimate | null, target: Estimate | null | undefined): number | null {
  if (!own || !target) return null;
  return own.estimate === target.estimate ? 1 : target.estimate > 0 ? own.estimate / target.estimate : null;
}
