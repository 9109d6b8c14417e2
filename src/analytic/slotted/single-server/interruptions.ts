/** For a single server, a line without memory only stretches each service: every slot of it waits for a slot up. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import type { Availability } from "../../../scenario/model/model.js";

/** Each value of the time becomes a part of a mixture. */
const MOST_VALUES = 100;

/** The slots from the start of a service to its end. Undefined if the line has memory, or the time too many values. */
export function interrupted(
  time: DistributionSpec,
  { up: [up, ...others] }: Availability,
): DistributionSpec | undefined {
  if (up === 0 || others.some((chance) => chance !== up)) return undefined;
  if (up === 1) return time;
  const law = distribution(time);
  if (time.dist === "geometric" && time.shift === 1) return { ...time, mean: law.mean / up - 1 };
  if (law.max - law.min >= MOST_VALUES) return undefined;
  const values = Array.from({ length: law.max - law.min + 1 }, (_, k) => law.min + k).filter((x) => law.mass(x) > 0);
  const of = values.map((slots) => untilUp(slots, up));
  return of.length === 1 ? of[0] : { dist: "mixture", of, weights: values.map((slots) => law.mass(slots)) };
}

/** The slots until so many of them have been up. */
function untilUp(slots: number, up: number): DistributionSpec {
  const mean = (slots * (1 - up)) / up;
  return { dist: "negative-binomial", mean, variance: mean / up, shift: slots };
}
