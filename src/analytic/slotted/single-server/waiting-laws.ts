import { lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { DISCIPLINES } from "../../../scenario/model/disciplines.js";
import { mixtureLaw } from "../../shared/laws.js";
import { namedSolution } from "../../shared/solution.js";
import type { Law, Solution, Value } from "../../solver.js";
import type { SingleQueue } from "./queue.js";
import { type TruncatedLaw, type TruncatedQueue, type Truncations, withService } from "./truncation.js";

/**
 * `wait` and `delay`, by class and overall, and `answeredWithin`. `waitOf` is called without a class only if the
 * discipline ignores classes. `accepted` is the share of arrivals that are not lost.
 */
export function waitingLaws<Q extends TruncatedQueue>(
  queue: SingleQueue,
  truncations: Truncations<Q>,
  waitOf: (tagged: number | undefined, truncated: Q) => TruncatedLaw,
  accepted: (tagged: number | undefined) => Value,
): Pick<Solution, "law" | "scalar"> {
  const lawsOf = lazyBy((tagged: number | undefined) => {
    const wait = lazyBy((truncated: Q) => waitOf(tagged, truncated));
    return {
      wait: truncations.law(wait),
      delay: truncations.law((truncated) => withService(wait(truncated), truncated)),
    };
  });
  const law = (name: "wait" | "delay", tagged: number | undefined): Law => {
    if (tagged !== undefined || !DISCIPLINES[queue.discipline].usesClasses) return lawsOf(tagged)[name];
    const throughputs = queue.rates.map((rate, c) => (rate > 0 ? rate * accepted(c).value : 0));
    return mixtureLaw(throughputs.map((throughput, c) => [throughput / total(throughputs), lawsOf(c)[name]]));
  };
  return {
    law: ({ name, class: tagged, phase }) =>
      !phase && (name === "wait" || name === "delay") ? law(name, tagged) : undefined,
    scalar(scalar) {
      const results = { laws: { wait: () => law("wait", scalar.class) }, served: () => accepted(scalar.class) };
      return namedSolution(0, results).scalar?.(scalar);
    },
  };
}
