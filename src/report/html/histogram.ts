/** The histogram of a distribution, without its far tails. */
import type { Result } from "../../result.js";
import { roundStep } from "../../round-step.js";
import { addUp } from "../../scenario/add-up.js";
import { significant } from "../digits.js";
import { type Datum, type Figure, hasUnreliable, type PlotSeries } from "./figure.js";
import { type Units, withUnit } from "./units.js";

const MOST_BINS = 70;
/** A distribution with at most this many values is shown in full. */
const FEW_VALUES = 16;
/** The probabilities that may lie to the left and to the right of the bins. */
const [LEFT_OUT_BELOW, LEFT_OUT_ABOVE] = [1e-3, 5e-3];

export function histogram(name: string, result: Result, units: Units): Figure | undefined {
  const law = result.distributions[name];
  const { values, simulation, analytic } = law;
  const masses = analytic ?? simulation;
  const tails = law.tail.analytic ?? law.tail.simulation;
  if (!masses || !tails || values.length === 0) return undefined;

  const step = values[1] - values[0] || 1;
  const integerValued = units.isIntegerValued(name);
  // The atom at 0 of a real-valued quantity does not shrink with the width of the bins, and would dwarf them.
  const skipped = !integerValued && values[0] === 0 && tails[0] > 0 && values.length > 1 ? 1 : 0;
  const [first, last] = bulk(tails, skipped);
  const merged = Math.max(1, roundStep((last - first + 1) / MOST_BINS));
  const starts: number[] = [];
  // Bins that began below the least value would make the first look lighter than it is.
  const origin =
    merged > 1
      ? Math.min(
          last,
          Math.max(
            skipped,
            tails.findIndex((tail) => tail < 1 - 1e-12),
          ),
        )
      : skipped;
  const lowest = Math.max(first, origin);
  for (let start = lowest - ((lowest - origin) % merged); start <= last; start += merged) starts.push(start);

  const margin = integerValued ? 0.5 : 0;
  const binned = (probabilities: readonly number[]): Datum[] =>
    starts.map((start) => {
      const end = Math.min(start + merged, values.length) - 1;
      const y = addUp(probabilities.slice(start, end + 1));
      const from = start === 0 ? values[0] - (integerValued ? 1 : step) : values[start - 1];
      return { x: values[end], y, bin: [from + margin, values[end] + margin] };
    });
  const series = (
    kind: "simulated" | "exact",
    probabilities: number[] | null,
    shape: PlotSeries["shape"],
  ): PlotSeries[] => {
    const unreliable = kind === "simulated" && hasUnreliable(result);
    return probabilities ? [{ group: "", kind, label: kind, shape, data: binned(probabilities), unreliable }] : [];
  };

  const end = Math.min(starts[starts.length - 1] + merged, values.length) - 1;
  const chance = (relation: string, at: number, probability: number): string[] =>
    probability > 0 ? [`P(${name}${relation}${significant(values[at])}) = ${significant(probability, 3)}`] : [];
  const hidden = [
    ...(skipped ? chance("=", 0, masses[0]) : []),
    ...(starts[0] > origin ? chance("<=", starts[0] - 1, 1 - tails[starts[0] - 1]) : []),
    ...chance(">", end, tails[end]),
  ];
  const width = merged * step;
  return {
    name: `${name} histogram`,
    title: `Distribution of ${name}`,
    x: { label: withUnit(name, units.of(name)) },
    y: {
      label: integerValued && width === 1 ? "probability" : `probability of a bin ${significant(width)} wide`,
      zero: true,
    },
    series: [...series("simulated", simulation, "bars"), ...series("exact", analytic, simulation ? "outline" : "bars")],
    notes: hidden.length > 0 ? [`Outside the bins: ${hidden.join("; ")}.`] : [],
  };
}

/** The first and the last index worth showing, of those from `start` on. */
function bulk(tails: readonly number[], start: number): [number, number] {
  const total = start === 0 ? 1 : tails[start - 1];
  const reach = (share: number): number => {
    const index = tails.findIndex((tail, i) => i >= start && tail <= share * total);
    return index < 0 ? tails.length - 1 : index;
  };
  const first = reach(1 - LEFT_OUT_BELOW);
  const last = tails.length <= FEW_VALUES ? tails.length - 1 : reach(LEFT_OUT_ABOVE);
  // The origin is kept unless the bulk is far from it.
  return [first > last / 3 && last - first > FEW_VALUES ? first : start, last];
}
