/** Decides which keys without effect at one point of a design are worth a warning. */
import { ScenarioError } from "../error.js";
import type { InertKeys } from "../read/inert-keys.js";
import { valueAt } from "../text/plain.js";
import type { Instance, PointSetting } from "./instance.js";

type Check = (setting: PointSetting, onInert: (keys: InertKeys) => void) => Instance;

/**
 * A key that has an effect at some other point is no mistake: a sweep of a threshold may well start at 1, where the
 * timeout does not matter. Only a sample of the points is asked, and only once a key has no effect somewhere.
 */
export function mattersSomewhere(sample: () => PointSetting[], check: Check): (key: string) => boolean {
  let points: { instance: Instance; inert: InertKeys }[] | undefined;
  return (key) => {
    points ??= sample().flatMap((setting) => {
      const inert: InertKeys = {};
      const instance = check(setting, (keys) => Object.assign(inert, keys));
      return instance.checked instanceof ScenarioError ? [] : [{ instance, inert }];
    });
    return points.some(({ instance, inert }) => !inert[key] && valueAt(instance.scenario, key.split(".")) != null);
  };
}

/** At most `most` of the integers below `size`, evenly spread from the first to the last. */
export function spread(size: number, most: number): number[] {
  const count = Math.min(size, most);
  return Array.from({ length: count }, (_, index) => Math.round((index * (size - 1)) / Math.max(1, count - 1)));
}
