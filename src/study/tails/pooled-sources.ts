/** Keeps the search for unseen draws linear in the number of classes, where each has its own work and its own measures. */
import { lazy, lazyBy } from "../../numerics/lazy.js";
import { addUp } from "../../scenario/add-up.js";
import { TailGrid } from "../../statistics/unseen-moments.js";
import type { DrawSource, Role, Volume } from "./draw-sources.js";

/** Up to so many classes are looked at one by one. */
const FEW_CLASSES = 30;
const POOLED_ROLES: readonly Role[] = ["service", "reciprocal"];
const ONE_CUSTOMER: Volume = { arrived: 1, served: 1, time: 1, at: () => ({ served: 1, mean: 0, variance: 0 }) };

/**
 * The sources to look at for a measure of one class, or of all. Among many classes, a class keeps its own work, and the
 * rest counts as one mixture. That errs towards doubt, since the mixture includes classes that cannot hold it up.
 */
export function pooledSources(sources: readonly DrawSource[]): (classIndex?: number) => readonly DrawSource[] {
  const isPooled = ({ class: index, role }: DrawSource): boolean => index !== undefined && POOLED_ROLES.includes(role);
  const byRole = POOLED_ROLES.map((role) => sources.filter((one) => isPooled(one) && one.role === role));
  if (byRole[0].length <= FEW_CLASSES) return () => sources;
  const common = [...sources.filter((one) => !isPooled(one)), ...byRole.filter(({ length }) => length).map(mixtureOf)];
  const ownOf = new Map<number | undefined, DrawSource[]>();
  for (const one of byRole.flat()) ownOf.set(one.class, [...(ownOf.get(one.class) ?? []), one]);
  return (classIndex) => [...common, ...(ownOf.get(classIndex) ?? [])];
}

function mixtureOf(parts: readonly DrawSource[]): DrawSource {
  const [{ role }] = parts;
  const counts = parts.map((part) => part.draws(ONE_CUSTOMER));
  const average = (read: (part: DrawSource) => number): number =>
    addUp(parts.map((part, n) => counts[n] * read(part))) / addUp(counts);
  const mean = average((part) => part.mean);
  const grid = lazy(() => {
    const laws = new Map(parts.map((part) => [part, part.grid?.().law]));
    return new TailGrid({
      mean: average((part) => laws.get(part)?.mean ?? 0),
      tail: (x) => average((part) => laws.get(part)?.tail(x) ?? 0),
    });
  });
  return {
    key: role === "service" ? "server.time" : "1 / server.time",
    role,
    tailIndex: Math.min(...parts.map(({ tailIndex }) => tailIndex)),
    mean,
    variance: average((part) => part.variance + (part.mean - mean) ** 2),
    grid,
    draws: lazyBy((volume) => addUp(parts.map((part) => part.draws(volume))), JSON.stringify),
  };
}
