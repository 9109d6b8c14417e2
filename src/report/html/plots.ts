/** Every figure of a result, drawn, with its data. It loads the plotting libraries, so import it only on demand. */
import type { Plot, Result, SweepResult } from "../../result.js";
import { csvLine } from "../csv.js";
import { significant } from "../digits.js";
import { yAxis } from "./axis.js";
import { isSearch } from "./curves.js";
import { draw } from "./draw.js";
import { distinct, type Figure } from "./figure.js";
import { classFigures, lawFigures, warmupFigures } from "./result-figures.js";
import { searchFigures } from "./search-figures.js";
import { measureFigures, tailOverlays } from "./sweep-figures.js";
import { Units } from "./units.js";

export interface PlotOptions {
  /** In pixels. Text keeps its size. */
  readonly width?: number;
  /** For a sweep or a search: in place of the scenario's `plot`. */
  readonly plot?: Partial<Plot>;
  /** For a sweep: the quantities, such as `delay[high]`, whose tails at all points share one plot of up to 8 curves. */
  readonly tails?: readonly string[];
}

export interface DrawnPlot {
  /** Usable as a file name, such as `delay-tail`. */
  readonly name: string;
  readonly title: string;
  /** Stands alone, with its title and legend. */
  readonly svg: string;
  /** What is drawn, a row a point. */
  readonly csv: string;
  /** What is left out. */
  readonly notes: readonly string[];
}

const DEFAULT_WIDTH = 640;
const LONGEST_NAME = 80;

export function plotsOf(result: Result | SweepResult, options: PlotOptions = {}): DrawnPlot[] {
  const units = unitsOf(result);
  const figures =
    "points" in result
      ? [...sweepFigures(result, units, options.plot), ...tailOverlays(result, options.tails, units)]
      : [
          ...Object.keys(result.distributions).flatMap((name) => lawFigures(name, result, units)),
          ...classFigures(result, units),
          ...warmupFigures(result, units),
        ];
  return figures.map((figure) => drawn(figure, result, options.width ?? DEFAULT_WIDTH));
}

export function sweepFigures(result: SweepResult, units: Units, plot: Partial<Plot> = result.plot ?? {}): Figure[] {
  return isSearch(result) ? searchFigures(result, plot, units) : measureFigures(result, plot, units);
}

/** Variants may differ in their model or unit, and then no one name fits their times. */
export function unitsOf(result: Result | SweepResult): Units {
  const points = "points" in result ? result.points.filter(({ stable }) => stable) : [];
  const times = distinct(points.map(({ scenario }) => new Units(scenario).time));
  return new Units((points[0] ?? result).scenario, times.length > 1 ? times.join(" or ") : undefined);
}

export function drawn(figure: Figure, result: Result | SweepResult, width: number): DrawnPlot {
  const { scenario } = ("points" in result && result.points.find(({ run }) => run)) || result;
  const { confidence = 0.95 } = (scenario.run ?? {}) as { confidence?: number };
  const words = figure.name.match(/[\p{L}\p{N}]+/gu) ?? [];
  return {
    name: [...words.join("-")].slice(0, LONGEST_NAME).join(""),
    title: figure.title,
    svg: draw(figure, { width, confidence: `${significant(100 * confidence)}%` }).source,
    csv: csvOf(figure),
    notes: [...figure.notes, ...(isCut(figure) ? ["An interval that reaches the edge goes on beyond it."] : [])],
  };
}

function isCut(figure: Figure): boolean {
  const [bottom, top] = yAxis(figure).domain;
  return figure.series.some(({ data }) => data.some(({ low = bottom, high = top }) => low < bottom || high > top));
}

function csvOf({ x: { categories }, series }: Figure): string {
  const binned = series.some(({ data }) => data[0]?.bin);
  const rows = series.flatMap(({ group, label, data }) =>
    data
      .filter(({ y }) => Number.isFinite(y))
      .map(({ x, y, low, high, bin }) =>
        bin ? [label, ...bin, y] : [group, label, categories?.[x] ?? x, y, low, high],
      ),
  );
  const header = binned ? ["source", "from", "to", "probability"] : ["series", "source", "x", "y", "low", "high"];
  return [header, ...rows].map(csvLine).join("");
}
