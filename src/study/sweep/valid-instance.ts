/** Finds a mistake that all the points of a sweep share, before any of them is run. */
import { type Problem, ScenarioError } from "../../scenario/error.js";

export const SAMPLE = 200;
/** Its multiples, modulo 1, spread evenly over [0, 1) and do not fall in step with any axis of the sweep. */
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

/**
 * A valid point, if an evenly spread sample of the `count` points has one. A mistake that the whole sample shares is
 * thrown at once, rather than found again at each of 100,000 points.
 */
export function findValidInstance<Instance extends { readonly checked: unknown }>(
  count: number,
  instanceAt: (index: number) => Instance,
): Instance | undefined {
  let common: readonly Problem[] | undefined;
  for (let draw = 0; draw < Math.min(count, SAMPLE); draw++) {
    const instance = instanceAt(count <= SAMPLE ? draw : Math.floor(count * ((draw * GOLDEN_SECTION) % 1)));
    if (!(instance.checked instanceof ScenarioError)) return instance;
    const { problems } = instance.checked;
    common = (common ?? problems).filter(({ key, cause }) =>
      problems.some((it) => it.key === key && it.cause === cause),
    );
  }
  if (common?.length) throw new ScenarioError(common);
  return undefined;
}
