import { lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { mixtureLaw } from "../../shared/laws.js";
import { product } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { isRanked, type SingleQueue } from "./queue.js";
import { type TruncatedLaw, type TruncatedQueue, type Truncations, withService } from "./truncation.js";

export interface WaitStage {
  readonly truncated: TruncatedQueue;
  /** Asked without a class only where the order of service ignores classes. */
  wait(tagged: number | undefined): TruncatedLaw;
}

/** `wait` and `delay`, by class and overall, and `answeredWithin`. `accepted` is the share of arrivals that get in. */
export function waitingLaws(
  queue: SingleQueue,
  truncations: Truncations<WaitStage>,
  accepted: (tagged: number | undefined) => Value,
): Pick<Solution, "law" | "scalar"> {
  const lawOf = lazyBy(
    ([name, tagged]: [string, number | undefined]) =>
      truncations.law(({ wait, truncated }) => (name === "wait" ? wait(tagged) : withService(wait(tagged), truncated))),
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
