/** The data of a figure as CSV, a row a point. */
import { csvLine } from "../csv.js";
import { type Figure, inWrittenUnits } from "./figure.js";

/** For programs: the headings are the same for every plot, and numbers are in the scenario's `unit`. */
export function plainCsv(figure: Figure): string {
  const headings = isBinned(figure)
    ? ["source", "from", "to", "probability"]
    : ["series", "source", "x", "y", "low", "high"];
  return [[...headings, "reliable"], ...rowsOf(figure)].map(csvLine).join("");
}

/** For people: the headings and units are those of the axes, and a setting without a value has a row that says why. */
export function labelledCsv(figure: Figure): string {
  const shown = inWrittenUnits(figure);
  const { x, y, gaps = [] } = shown;
  const [across, up] = [x.heading ?? x.label, y.heading ?? y.label];
  const headings = isBinned(figure)
    ? ["source", `${across} from`, `${across} to`, "probability"]
    : ["series", "source", across, up, `${up} low`, `${up} high`];
  const missing = gaps.map((gap) => [gap.group, gap.cause, x.categories?.[gap.x] ?? gap.x, null, null, null, null]);
  return [[...headings, "reliable"], ...rowsOf(shown), ...missing].map(csvLine).join("");
}

function isBinned({ series }: Figure): boolean {
  return series.some(({ data }) => data[0]?.bin);
}

function rowsOf({ x: { categories }, series }: Figure): unknown[][] {
  return series.flatMap(({ group, kind, label, unreliable, data }) => {
    const reliable = kind === "simulated" ? Number(!unreliable) : null;
    return data
      .filter(({ y }) => Number.isFinite(y))
      .map(({ x, y, low, high, bin }) =>
        bin ? [label, ...bin, y, reliable] : [group, label, categories?.[x] ?? x, y, low, high, reliable],
      );
  });
}
