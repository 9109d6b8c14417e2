/** A series as marks of Observable Plot. Only numbers and our own constants reach them. */
import * as Plot from "@observablehq/plot";
import type { Datum, PlotSeries } from "./figure.js";
import { type Look, PAPER } from "./palette.js";

/** Half the width of the stroke that marks a value on an axis of categories. */
const LEVEL = 0.3;
const MOST_MARKED_POINTS = 20;
const UNRELIABLE_DASHES = "2 2.5";

export function marksOf(
  { kind, shape, data, unreliable }: PlotSeries,
  { colour, symbol, dashes }: Look,
  level = LEVEL,
): Plot.Markish[] {
  const present = data.filter(({ y }) => Number.isFinite(y));
  const at = { x: "x", y: "y", className: kind };
  const broken = unreliable ? UNRELIABLE_DASHES : dashes;
  const stroke = {
    stroke: colour,
    strokeWidth: kind === "exact" || kind === "scheduled" ? 1.9 : 1.3,
    strokeDasharray: broken,
  };
  if (kind === "best") return [Plot.dot(present, { ...at, r: 9, stroke: colour, strokeWidth: 2 })];
  if (kind === "infeasible")
    return [Plot.dot(present, { ...at, r: 5, stroke: colour, strokeWidth: 1, symbol: "times" })];

  if (shape === "bars") {
    const [x1, x2] = [0, 1].map((end) => (datum: Datum) => datum.bin?.[end]);
    const fill = { fill: colour, fillOpacity: kind === "exact" ? 0.7 : 0.4, insetLeft: 0.4, insetRight: 0.4 };
    const hollow = unreliable && { ...stroke, strokeWidth: 0.8, fillOpacity: 0.08 };
    return [Plot.rect(present, { x1, x2, y1: 0, y2: "y", ...fill, ...hollow, className: kind })];
  }
  if (shape === "outline") {
    const corners = present.flatMap(({ bin = [], y }) => bin.map((x) => ({ x, y })));
    return [Plot.line(corners, { ...at, ...stroke })];
  }
  if (shape === "steps" || shape === "band") {
    const corners = data.flatMap((datum) => [datum, { ...datum, x: datum.until }]);
    const edge = (side: "low" | "high") => (datum: Datum) => (Number.isFinite(datum.y) ? datum[side] : Number.NaN);
    // The outline keeps a narrow band in sight behind the exact line.
    const tint = {
      fill: colour,
      stroke: colour,
      strokeWidth: 3,
      strokeLinejoin: "round",
      opacity: unreliable ? 0.12 : 0.3,
    };
    return [
      shape === "band"
        ? Plot.areaY(corners, { x: "x", y1: edge("low"), y2: edge("high"), ...tint, className: "interval" })
        : null,
      Plot.line(corners, { ...at, ...stroke, ...(shape === "band" && { strokeWidth: 1 }) }),
    ];
  }
  if (shape === "level") {
    const [x1, x2] = [-level, level].map((offset) => (datum: Datum) => datum.x + offset);
    return [Plot.ruleY(present, { x1, x2, y: "y", ...stroke, className: kind })];
  }

  const line = shape === "dots" ? null : Plot.line([...data], { ...at, ...stroke });
  if (shape === "line") return [line];
  if (kind !== "simulated")
    return [
      line,
      Plot.dot(shape === "dots" ? present : markedPoints(data), {
        ...at,
        r: 2.2,
        stroke: colour,
        fill: PAPER,
        symbol,
      }),
    ];
  return [
    Plot.ruleX(present, { x: "x", y1: "low", y2: "high", ...stroke, className: "interval" }),
    line,
    Plot.dot(present, {
      ...at,
      symbol,
      ...(unreliable ? { r: 3.6, stroke: colour, fill: PAPER } : { r: 3, fill: colour }),
    }),
  ];
}

/** The points that get a symbol: all of a short curve; a few of a long one, and any that are isolated. */
function markedPoints(data: readonly Datum[]): Datum[] {
  const every = Math.ceil(data.length / MOST_MARKED_POINTS);
  const isKnown = (index: number): boolean => Number.isFinite(data[index]?.y);
  return data.filter((_, i) => isKnown(i) && (i % every === 0 || !(isKnown(i - 1) || isKnown(i + 1))));
}
