import type { Dimension } from "../../expression/dimensions.js";
import { denoise, evaluate } from "../../expression/formula.js";
import { ANY, checkRange, isEndlessWord } from "../../range.js";
import type { Entry, Grid } from "../entry.js";
import { atRow, readSeries } from "./changing.js";

export function readValues(entry: Entry, grid: Grid): { values: Float64Array; dimensions: readonly Dimension[] } {
  const byRow = (valueAt: (index: number) => number): Float64Array =>
    grid.durations.map((_, index) => atRow(entry, index, () => valueAt(index)));
  const { value: list } = entry;
  if (Array.isArray(list)) {
    const dimensions = new Map<string, Dimension>();
    const known = new Map<unknown, number>();
    const values = byRow((index) => {
      if (Number.isFinite(list[index])) return denoise(list[index]);
      if (known.has(list[index])) return known.get(list[index]) as number;
      const item = entry.child(String(index));
      refuseUnlimited(item);
      const value = item.number(ANY);
      for (const own of item.dimensions()) dimensions.set(`${own.power} ${own.certain}`, own);
      known.set(list[index], value);
      return value;
    });
    return { values, dimensions: [...dimensions.values()] };
  }
  refuseUnlimited(entry);
  const formulas = readSeries(entry, () => entry.formula(["time"]));
  const values = byRow((index) => {
    const middle = (grid.bounds[index] + grid.bounds[index + 1]) / 2;
    const value = evaluate(formulas[index] ?? formulas[0], () => middle);
    return entry.locateFaults(() => checkRange(denoise(value), ANY));
  });
  // A slope such as time / 8h only looks like a rate.
  return { values, dimensions: entry.dimensions().filter(({ certain }) => certain || typeof formulas[0] === "number") };
}

function refuseUnlimited(entry: Entry): void {
  const word = String(entry.value);
  if (isEndlessWord(word) && !entry.reading.scope.parameterNames.has(word))
    entry.fail("a scheduled value cannot be unlimited", "Give a number that is never reached, such as 100000.");
}
