/** The figures by class that follow from other figures of the same queue, whichever methods give those. */
import { attempt } from "../../numerics/lazy.js";
import { Unsolved } from "../../numerics/work-limit.js";
import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { slottedClassRates } from "../../scenario/model/arrival-rate.js";
import { isByClass } from "../../scenario/model/classes.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import { accepts } from "../../scenario/model/features.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import { startsEmptyBatches } from "../../scenario/model/servers.js";
import { inaccuracy, isAccurate, isPlainZero } from "../selection.js";
import { ORDER_UNKNOWN } from "../shared/custom-order.js";
import { difference, EXACT_ONE, EXACT_ZERO, product, rounded, weightedSum } from "../shared/values.js";
import type { Answer, Value } from "../solver.js";
import { durationsByClass } from "./class-times.js";
import { slottedConservation } from "./conservation.js";

const METHOD = "Little's law by class";
const COUNTS = ["system", "queue", "serving"];

/** The answer for `measure`, if a rule gives it. `figure` answers for the measures that the rule needs. */
export function classFigure(
  model: SlottedModel,
  measure: Measure,
  figure: (measure: Measure) => Answer | undefined,
): Answer | undefined {
  if (!model.classes || !accepts(slottedConservation, model)) return undefined;
  const exact = (needed: Measure): Value => {
    const answer = figure(needed);
    if (!answer?.exact) throw new Unsolved(answer?.reason ?? ORDER_UNKNOWN);
    return answer.exact;
  };
  const failures: Unsolved[] = [];
  const found = attempt(() => new ClassFigures(model, exact).of(measure), failures);
  if (!found) return failures[0] && { approximations: [], reason: failures[0].message };
  return isAccurate(found) || isPlainZero(found)
    ? { exact: { ...found, method: METHOD }, approximations: [] }
    : { approximations: [], reason: inaccuracy(found) };
}

class ClassFigures {
  private readonly rates: readonly number[];

  constructor(
    private readonly model: SlottedModel,
    /** It throws `Unsolved` for a measure that has no exact value. */
    private readonly exact: (measure: Measure) => Value,
  ) {
    this.rates = slottedClassRates(model);
  }

  /** Undefined if no rule gives `measure`. */
  of(measure: Measure): Value | undefined {
    if (measure.type === "derived") return undefined;
    const { name, class: index } = measure.type === "scalar" ? measure.scalar : measure.quantity;
    const share = index === undefined ? undefined : this.typicalShare(index);
    if (measure.type === "scalar") return index === undefined ? undefined : this.scalar(measure.scalar, index, share);
    const { quantity } = measure;
    if (share && (name === "queueingWait" || name === "postponingWait"))
      return this.exact({ ...measure, quantity: this.selected(quantity, undefined) });
    if (measure.type !== "mean") return undefined;
    if (share !== undefined && COUNTS.includes(name))
      return weightedSum([[share, this.exact({ ...measure, quantity: this.selected(quantity, undefined) })]]);
    if (quantity.phase || quantity.trigger) return undefined;
    return index === undefined ? this.overall(name) : this.classMean(name, index);
  }

  /** The share of a class that is drawn for each customer and changes nothing, so that it fares like all customers. */
  private typicalShare(index: number): number | undefined {
    const { classes, queue, server } = this.model;
    const matters = DISCIPLINES[queue.discipline].usesClasses || isByClass(server.time);
    return matters ? undefined : classes?.shares?.[index];
  }

  /** With service times by class, a mean count of all customers is the sum over the classes. */
  private overall(name: string): Value | undefined {
    if (!isByClass(this.model.server.time) || !COUNTS.includes(name)) return undefined;
    return weightedSum(this.rates.map((_, index) => [1, this.mean(name, index)]));
  }

  private classMean(name: string, index: number): Value | undefined {
    if (COUNTS.includes(name) && this.rates[index] === 0) return EXACT_ZERO;
    const duration = durationsByClass(this.model)?.[index].mean;
    const little = (time: Value): Value => product(this.throughput(index), time);
    switch (name) {
      case "system":
        return little(this.mean("delay", index));
      case "queue":
        return little(this.mean("wait", index));
      case "serving":
        return little(duration ? rounded(duration) : difference(this.mean("delay", index), this.mean("wait", index)));
      case "delay":
        return duration
          ? weightedSum([
              [1, rounded(duration)],
              [1, this.mean("wait", index)],
            ])
          : undefined;
      default:
        return undefined;
    }
  }

  private scalar(scalar: Scalar, index: number, share: number | undefined): Value | undefined {
    const { name, within } = scalar;
    const { count, batch } = this.model.server;
    const ofAll = (): Value => this.exact(scalarMeasure(this.selected(scalar, undefined)));
    if (within !== undefined) {
      if (share) return ofAll();
      const inTime = this.exact({
        ...this.meanMeasure("wait", index),
        type: "probability",
        relation: "<=",
        threshold: within,
      });
      return product(this.accepted(index), inTime);
    }
    if (name !== "throughput" && name !== "utilisation") return undefined;
    if (this.rates[index] === 0) return EXACT_ZERO;
    if (name === "throughput") return share ? weightedSum([[share, ofAll()]]) : this.throughput(index);
    if (!batch) return weightedSum([[1 / count, this.mean("serving", index)]]);
    // An empty batch occupies a server, but belongs to no class.
    return share && !startsEmptyBatches(this.model) ? weightedSum([[share, ofAll()]]) : undefined;
  }

  private throughput(index: number): Value {
    return product(rounded(this.rates[index]), this.accepted(index));
  }

  private accepted(index: number): Value {
    const loss = this.selected({ key: "loss", name: "loss", fraction: true }, index);
    return difference(EXACT_ONE, this.exact(scalarMeasure(loss)));
  }

  private mean(name: string, index: number): Value {
    return this.exact(this.meanMeasure(name, index));
  }

  private meanMeasure(name: string, index: number): Extract<Measure, { type: "mean" }> {
    const quantity = this.selected({ key: name, name, integerValued: true }, index);
    return { type: "mean", quantity, name: `${quantity.key}.mean`, named: false };
  }

  /** `subject` for the class `index`, or for all classes. */
  private selected<Subject extends Quantity | Scalar>(subject: Subject, index: number | undefined): Subject {
    const phase = "phase" in subject ? subject.phase : undefined;
    const selectors = [index === undefined ? undefined : this.model.classes?.names[index], phase].filter(Boolean);
    return { ...subject, class: index, key: selectors.length > 0 ? `${subject.name}[${selectors}]` : subject.name };
  }
}

function scalarMeasure(scalar: Scalar): Measure {
  return { type: "scalar", scalar, name: scalar.key, named: false };
}
