/** Puts the finished points of a sweep or a search together as one result. */
import { isComplete } from "../../completeness.js";
import { settingLabel } from "../../point.js";
import { FORMAT, type ParameterUnits, type Plot, type Point, type SweepResult } from "../../result.js";
import type { Design } from "../../scenario/design/design.js";
import type { Instance } from "../../scenario/design/instance.js";
import { unitOfTime } from "../../scenario/expression/units.js";
import { VERSION } from "../../version.js";
import { overallVerdict } from "../result/compare.js";

const MOST_WARNINGS = 10;

/**
 * `example` is any valid point; it gives the canonical names of the measures in `plot`.
 * The result repeats the warnings of the points in `warnedOf`.
 */
export function sweepResult(
  design: Design,
  points: Point[],
  example: Instance | undefined,
  warnedOf = points,
): SweepResult {
  const keys = [...design.swept, ...(design.goal?.each ? [] : design.varied)].map(({ name }) => name);
  const plot = example && plotOf(design, example);
  return {
    format: FORMAT,
    version: VERSION,
    scenario: design.asJson(),
    ...sharedUnits(points),
    swept: design.swept.map(({ name }) => name),
    ...(plot && { plot }),
    points,
    verdict: overallVerdict(points.map(({ verdict }) => verdict)),
    complete: areComplete(points.filter(({ stable, error }) => stable || error)),
    warnings: [...new Set([...design.warnings, ...warningsOf(warnedOf, keys)])],
  };
}

/** A point from the resume file of an earlier release does not say whether it is complete. */
export function areComplete(points: readonly (Point | null)[]): boolean {
  return points.length > 0 && points.every((point) => point !== null && (point.complete ?? isComplete(point)));
}

function sharedUnits(points: readonly Point[]): Pick<SweepResult, "parameterUnits"> {
  const units = points.flatMap(({ parameterUnits }) => Object.entries(parameterUnits ?? {}));
  if (units.length === 0 || new Set(points.map(({ scenario }) => unitOfTime(scenario))).size > 1) return {};
  const parameterUnits: ParameterUnits = {};
  for (const [key, unit] of units) parameterUnits[key] ??= unit;
  return { parameterUnits };
}

function plotOf({ plot }: Design, example: Instance): Plot | undefined {
  if (!plot) return undefined;
  const x = typeof plot.x === "string" ? plot.x : example.nameOf(plot.x.reference);
  const y = plot.y.map(({ reference }) => example.nameOf(reference));
  const labels = [x, ...y].flatMap((name, index) => (plot.labels[index] ? [[name, plot.labels[index]]] : []));
  return { x, y, log: plot.log, ...(labels.length > 0 && { labels: Object.fromEntries(labels) }) };
}

/** Warnings that differ only in their numbers are given once, for the first point that has one. */
function warningsOf(points: readonly Point[], keys: readonly string[]): string[] {
  const kinds = new Map<string, { first: Point; text: string; count: number }>();
  for (const point of points) {
    for (const text of point.error ? [`not run: ${point.reason}`] : point.warnings) {
      const kind = text.replace(/\d[\d.,]*(e[-+]?\d+)?/g, "#");
      const known = kinds.get(kind) ?? { first: point, text, count: 0 };
      kinds.set(kind, { ...known, count: known.count + 1 });
    }
  }
  const failuresFirst = [...kinds.values()].sort((a, b) => Number(!a.first.error) - Number(!b.first.error));
  const lines = failuresFirst.slice(0, MOST_WARNINGS).map(({ first, text, count }) => {
    const place = `${settingLabel(first, keys)}${count > 1 ? ` (and ${count - 1} more like it)` : ""}`;
    return place === "" ? text : `${place}: ${text}`;
  });
  return kinds.size > MOST_WARNINGS ? [...lines, "The points in the JSON result have further warnings."] : lines;
}
