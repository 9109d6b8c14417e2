/** A run whose estimates are narrowed by control variates, wherever those clearly help. */
import { lazyBy } from "../../numerics/lazy.js";
import type { Measure } from "../../scenario/measures/measure.js";
import type { Model } from "../../scenario/model/model.js";
import { subjectOf } from "../../scenario/model/network.js";
import type { Tallies } from "../../simulation/tallies.js";
import { type Estimator, relativeSamplingError } from "../../statistics/estimator.js";
import { adjustedNear } from "../../statistics/tail-curve.js";
import type { RareRun } from "../rare/splitting.js";
import { Run, TIME_SHARES } from "../run.js";
import type { RunSize } from "../run-sample.js";
import type { Tails } from "../tails/heavy-tails.js";
import { type ControlCheck, controlChecks } from "./checks.js";
import { RunControls } from "./choice.js";

/** Controls are used only if they divide the variance by this much, which chance alone seldom does. */
const LEAST_GAIN = 1.5;

/** The controls are linear in the draws, so they follow neither the higher moments nor a correlation. */
const ALWAYS_PLAIN: readonly Measure["type"][] = ["variance", "moment", "autocorrelation"];

export class ControlledRun extends Run {
  private readonly model: Model;
  private readonly controls: RunControls;
  private ownChecks: readonly ControlCheck[] | undefined;

  constructor(
    model: Model,
    measures: readonly Measure[],
    tails: Tails,
    size: RunSize,
    tallies: readonly Tallies[],
    rare?: RareRun,
  ) {
    super(measures, tails, size, tallies, rare);
    this.model = model;
    this.controls = new RunControls(tallies, size.warmup / size.length, this.effectiveSize);
  }

  override withRare(rare: RareRun): Run {
    return new ControlledRun(this.model, [...this.measures.values()], this.tails, this.size, this.tallies, rare);
  }

  override checks(): readonly ControlCheck[] {
    this.ownChecks ??= controlChecks(this.model, this.controls, this.customers / this.tallies.length);
    return this.ownChecks;
  }

  override estimator(name: string): Estimator | undefined {
    return this.measure(name) ? this.best(name) : this.checks().find((check) => check.name === name)?.estimator;
  }

  private readonly best = lazyBy((name: string): Estimator | undefined => {
    const measure = this.measure(name) as Measure;
    const plain = super.estimator(name);
    const isLeftAlone = !plain || "blames" in measure || this.divergence(name) || name === this.rare?.measure;
    const isByWork = "quantity" in measure && measure.quantity.work !== undefined;
    const controlled = isLeftAlone || isByWork ? undefined : this.controlled(measure, plain);
    if (!plain || !controlled?.controls) return plain;
    const [before, after] = [plain, controlled].map((one) => one.value * relativeSamplingError(one, 0.95));
    const gain = (before / after) ** 2;
    // A derived measure is always its expression of the figures that are reported.
    if (measure.type === "derived") return { ...controlled, gain: Number.isFinite(gain) ? gain : undefined };
    const { value, domain } = controlled;
    return gain >= LEAST_GAIN && gain < Infinity && value > domain.low && value < domain.high
      ? { ...controlled, gain }
      : plain;
  });

  /** The checks of Little's law and the like test the plain tallies. */
  protected override inputOf(name: string): Estimator | undefined {
    return super.estimator(name);
  }

  private controlled(measure: Measure, plain: Estimator): Estimator | undefined {
    if (measure.type === "derived") return this.derived(measure, (name) => this.estimator(name));
    if ("quantity" in measure && measure.quantity.trigger) return undefined;
    if (ALWAYS_PLAIN.includes(measure.type) || (measure.type !== "quantile" && !plain.around)) return undefined;
    const station = subjectOf(measure)?.station;
    const { effectiveSize } = this.sampleSize("quantity" in measure ? measure.quantity.key : undefined, station);
    const adjustment = this.controls.adjustment({ station, tail: tailOf(measure, plain.value), effectiveSize });
    if (!adjustment) return undefined;
    if (measure.type !== "quantile") return this.withUnseenDraws(measure, plain.around?.(adjustment.of(plain)));
    const { key } = measure.quantity;
    const curve = adjustedNear(1 - measure.level, this.curve(key), this.samples(key), adjustment.of);
    const quantile = this.quantile(key, measure.level, curve);
    return this.withUnseenDraws(
      measure,
      quantile && { ...quantile, controls: adjustment.controls, adjustTail: adjustment.of },
    );
  }
}

/** The probability of the congested side, for a measure that is about a tail. */
function tailOf(measure: Measure, value: number): number | undefined {
  if (measure.type === "quantile") return 1 - measure.level;
  if (measure.type === "probability" && measure.relation !== "=")
    return measure.relation[0] === ">" ? value : 1 - value;
  if (measure.type !== "scalar" || !measure.scalar.fraction || TIME_SHARES.includes(measure.scalar.name))
    return undefined;
  return measure.scalar.within === undefined ? value : 1 - value;
}
