import { lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { mixtureLaw } from "../../shared/laws.js";
import { product } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { isRanked, type SingleQueue } from "./queue.js";
import { type Masses, type Refinement, type Setting, withService } from "./refinement.js";

export interface WaitStage {
  readonly setting: Setting;
  /** Asked without a class only where the order of service ignores classes. */
  wait(tagged: number | undefined): Masses;
}

/** `wait` and `delay`, by class and overall, and `answeredWithin`. `accepted` is the share of arrivals that get in. */
export function waitingLaws(
  queue: SingleQueue,
  refinement: Refinement<WaitStage>,
  accepted: (tagged: number | undefined) => Value,
): Pick<Solution, "law" | "scalar"> {
  const lawOf = lazyBy(
    ([name, tagged]: [string, number | undefined]) =>
      refinement.law(({ wait, setting }) => (name === "wait" ? wait(tagged) : withService(wait(tagged), setting))),
    String,
  );
  const law = ({ name, class: tagged, phase }: Quantity): Law | undefined => {
    if (phase || (name !== "wait" && name !== "delay")) return undefined;
    if (tagged !== undefined || !isRanked(queue)) return lawOf([name, tagged]);
    const throughputs = queue.rates.map((rate, c) => (rate > 0 ? rate * accepted(c).value : 0));
    return mixtureLaw(throughputs.map((throughput, c) => [throughput / total(throughputs), lawOf([name, c])]));
  };
  return { law, scalar: (scalar) => answeredWithin(scalar, law, () => accepted(scalar.class)) };
}

/** Of all arrivals, so those who are lost count against it. Nothing for any other scalar. */
export function answeredWithin(
  { class: tagged, within }: Scalar,
  law: (quantity: Quantity) => Law | undefined,
  accepted: () => Value,
): Value | undefined {
  if (within === undefined) return undefined;
  const wait = law({ key: "wait", name: "wait", class: tagged, integerValued: true });
  return wait && product(wait.cdf(within), accepted());
}
