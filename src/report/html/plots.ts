/** Every figure of a result, drawn, with its data. It loads the plotting libraries, so import it only on demand. */
import type { Plot, Result, SweepResult } from "../../result.js";
import { intervalName } from "../confidence.js";
import { timeUnits } from "../points.js";
import { yAxis } from "./axis.js";
import { isSearch } from "./curves.js";
import { type DrawnPlot, draw } from "./draw.js";
import { type Figure, inWrittenUnits } from "./figure.js";
import { diagramPlot, tooLargeToDraw } from "./network/diagram-plot.js";
import { timePlot } from "./network/time-plot.js";
import { labelledCsv, plainCsv } from "./plot-csv.js";
import { classFigures, lawFigures, warmupFigures } from "./result-figures.js";
import { timeFigures } from "./schedule/time-figures.js";
import { searchFigures } from "./search-figures.js";
import { differenceFigures, measureFigures, tailOverlays } from "./sweep-figures.js";
import { Units } from "./units.js";

export interface PlotOptions {
  /** In pixels. Text keeps its size. */
  readonly width?: number;
  /** For a sweep or a search: in place of the scenario's `plot`. */
  readonly plot?: Partial<Plot>;
  /** For a sweep: the quantities, such as `delay[high]`, whose tails at all points share one plot of up to 8 curves. */
  readonly tails?: readonly string[];
}

export type { DrawnPlot };

export const DEFAULT_WIDTH = 640;
const LONGEST_NAME = 80;

/** As on its page, a search with one answer also has the plots of that answer. They come last. */
export function plotsOf(result: Result | SweepResult, options: PlotOptions = {}): DrawnPlot[] {
  const plots = ownPlots(result, options);
  const answer = "points" in result && isSearch(result) && !Array.isArray(result.best) ? result.best : null;
  // The search has already drawn its answer against time.
  const taken = new Set(plots.map(({ name }) => name.toLowerCase()));
  return [...plots, ...(answer ? ownPlots(answer, options) : []).filter(({ name }) => !taken.has(name.toLowerCase()))];
}

function ownPlots(result: Result | SweepResult, options: PlotOptions): DrawnPlot[] {
  const units = unitsOf(result);
  const figures =
    "points" in result
      ? [
          ...sweepFigures(result, units, options.plot),
          ...tailOverlays(result, options.tails, units),
          ...differenceFigures(result, units),
        ]
      : [
          ...Object.keys(result.distributions).flatMap((name) => lawFigures(name, result, units)),
          ...classFigures(result, units),
          ...warmupFigures(result, units),
        ];
  const overTime = timeFigures(result, units);
  const { width = DEFAULT_WIDTH } = options;
  const drawn = drawnAll("points" in result ? [...figures, ...overTime] : [...overTime, ...figures], result, width);
  return [...("points" in result ? [] : networkPlots(result, width)), ...drawn];
}

/** The diagram is as wide as it needs to be. */
function networkPlots(result: Result, width: number): DrawnPlot[] {
  const { network } = result;
  if (!network) return [];
  const diagram = tooLargeToDraw(network) ? undefined : diagramPlot(result, network, [width, width]);
  return [diagram, timePlot(result, network, width)].filter((plot) => plot !== undefined);
}

export function sweepFigures(result: SweepResult, units: Units, plot: Partial<Plot> = result.plot ?? {}): Figure[] {
  return isSearch(result) ? searchFigures(result, plot, units) : measureFigures(result, plot, units);
}

/** Points that differ in their unit are drawn in that of the first. If some count slots, the times have two names. */
export function unitsOf(result: Result | SweepResult): Units {
  const points = "points" in result ? result.points : [];
  const first = points.find(({ stable }) => stable) ?? result;
  const { unit } = first.scenario;
  const times = timeUnits(points.map((point) => ({ ...point, scenario: { ...point.scenario, unit } })));
  return new Units(
    first.scenario,
    { ...result.parameterUnits, ...first.parameterUnits },
    times.length > 1 ? times.join(" or ") : undefined,
  );
}

/** No two get the same name, even where a file system ignores case. Their names are added to those that are `taken`. */
export function drawnAll(
  figures: readonly Figure[],
  result: Pick<Result, "scenario"> | SweepResult,
  width: number,
  taken = new Set<string>(),
): DrawnPlot[] {
  const interval = intervalName("points" in result ? result.points : [result]);
  const names = fileNames(figures, taken);
  return figures.map((figure, index) => {
    const shown = inWrittenUnits(figure);
    const notes = [
      isCut(shown) && `${figure.x.clock ? "A band" : "An interval"} that reaches the edge goes on beyond it.`,
      figure.x.clock &&
        isBroken(shown) &&
        "The dashed line breaks off where there is no steady state, or it is off the scale.",
      figure.series.some(({ unreliable }) => unreliable) && "What is marked unreliable may be far from the truth.",
    ];
    return {
      name: names[index],
      title: figure.title,
      svg: draw(shown, { width, interval }).source,
      csv: plainCsv(figure),
      labelledCsv: labelledCsv(figure),
      notes: [...figure.notes, ...notes.filter((note) => typeof note === "string")],
    };
  });
}

/** Long names that start alike also get their ends, and any that are still alike get a number. */
function fileNames(figures: readonly Figure[], taken: Set<string>): string[] {
  const letters = figures.map(({ name }) => [...(name.match(/[\p{L}\p{N}]+/gu) ?? []).join("-")]);
  const starts = letters.map((name) => name.slice(0, LONGEST_NAME).join(""));
  return starts.map((start, index) => {
    const isShared = starts.indexOf(start) !== starts.lastIndexOf(start);
    const end = isShared ? letters[index].slice(LONGEST_NAME).slice(-LONGEST_NAME).join("") : "";
    let name = start + end;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${start}${end}-${number}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

function isBroken(figure: Figure): boolean {
  const [bottom, top] = yAxis(figure).domain;
  return figure.series.some(
    ({ kind, data }) => kind === "approximation" && data.some(({ y }) => !(y >= bottom && y <= top)),
  );
}

function isCut(figure: Figure): boolean {
  const [bottom, top] = yAxis(figure).domain;
  return figure.series.some(({ data }) => data.some(({ low = bottom, high = top }) => low < bottom || high > top));
}
