/** The key `baseline`: which point each of the others is compared with. */
import { quote } from "../error.js";
import type { Entry } from "../read/entry.js";
import { nearest } from "../suggest.js";
import type { PointSetting } from "./instance.js";
import type { Variant } from "./variants.js";

/** The name of a variant, or `true` for the first point. */
export type Baseline = string | true;

/** Indices of points. `baseline` is undefined for those whose swept values the baseline variant does not take. */
export interface Comparison {
  readonly baseline: number | undefined;
  readonly others: number[];
}

const MOST_NAMES = 8;

interface Context {
  readonly variants: readonly Variant[];
  readonly isSingle: boolean;
  readonly finding: boolean;
  /** Whether an override removed the points that the file's `baseline` is about. */
  readonly isLeftOver: boolean;
}

export function readBaseline(entry: Entry, { variants, isSingle, finding, isLeftOver }: Context): Baseline | undefined {
  const { value } = entry;
  if (!entry.present || value === false) return undefined;
  if (finding)
    entry.fail(
      "compares the points of slotq simulate or solve, and has no meaning in a search",
      "Add baseline=null to the command, or remove the key.",
    );
  const names = variants.flatMap(({ name }) => name ?? []);
  if (isLeftOver && (isSingle || (value !== true && names.length === 0))) return undefined;
  if (isSingle)
    entry.fail(
      "there is only one point, so nothing can be compared with it",
      "Add variants, or a sweep such as rate=0.5,0.6 with baseline=true.",
    );
  if (value === true) return true;
  if (names.length === 0)
    entry.fail(
      "can only be true, since there are no variants to name",
      "Write true, which compares each point of the sweep with the first.",
    );
  const choices = `${names.slice(0, MOST_NAMES).join(", ")}${names.length > MOST_NAMES ? ", ..." : ""}`;
  const remedy = `Name one of the variants (${choices}), or write true for the first point.`;
  if (typeof value !== "string" && typeof value !== "number") entry.fail("must be one name", remedy);
  const name = String(value);
  const count = names.filter((own) => own === name).length;
  if (count > 1) entry.fail(`${count} variants are called ${quote(name)}`, "Give each a name of its own.");
  if (count === 1) return name;
  const meant = nearest(name, names);
  return entry.fail(`there is no variant ${quote(name)}`, meant ? `Did you mean ${meant}?` : remedy);
}

/** A named baseline has a point at each setting of the sweep, with which the other variants are compared there. */
export function comparisonsOf(baseline: Baseline, size: number, at: (index: number) => PointSetting): Comparison[] {
  const indices = Array.from({ length: size }, (_, index) => index);
  if (baseline === true) return [{ baseline: 0, others: indices.slice(1) }];
  const settings = indices.map((index) => {
    const { variant, changes } = at(index);
    const swept = changes.filter(({ origin }) => origin[0] === "sweep").map(({ value }) => value);
    return { index, isBaseline: variant === baseline, values: JSON.stringify(swept) };
  });
  const unmatched: Comparison = { baseline: undefined, others: [] };
  const own = settings.filter(({ isBaseline }) => isBaseline);
  const comparisons = own.map(({ index }): Comparison => ({ baseline: index, others: [] }));
  const byValues = new Map(own.map(({ values }, position) => [values, comparisons[position]]));
  for (const { index, isBaseline, values } of settings)
    if (!isBaseline) (byValues.get(values) ?? unmatched).others.push(index);
  return unmatched.others.length > 0 ? [...comparisons, unmatched] : comparisons;
}
