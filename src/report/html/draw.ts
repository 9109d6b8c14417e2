/** A figure as an SVG that stands alone: title, axes and legend are all in it. */
import * as Plot from "@observablehq/plot";
import { printable } from "../text.js";
import { type PlotAxis, xAxis, yAxis } from "./axis.js";
import { plotted } from "./drawing/plotted.js";
import type { Datum, Figure, PlotSeries } from "./figure.js";
import { gapMarks, stripHeight } from "./gaps.js";
import { legend } from "./legend.js";
import { marksOf } from "./marks.js";
import { type Markup, type MarkupContent, markup } from "./markup.js";
import { GREY, INK, legendGroups, lookOf, PAPER, SHADE } from "./palette.js";
import { FONT_SIZE, shortened, widthOf, wrapped } from "./text-width.js";

interface Canvas {
  /** In pixels. */
  readonly width: number;
  /** What the legend calls the intervals: "95% interval". */
  readonly interval: string;
}

export interface DrawnPlot {
  /** Usable as a file name, such as `delay-tail`. */
  readonly name: string;
  readonly title: string;
  /** Stands alone, with its title and legend. */
  readonly svg: string;
  /** What is drawn, a row a point, under headings that are the same for every plot, and in the scenario's `unit`. */
  readonly csv: string;
  /** The same as a page saves it: with the names and units of the axes, and a row for each setting without a value. */
  readonly labelledCsv: string;
  /** What is left out. */
  readonly notes: readonly string[];
}

export const PADDING = 10;
const LINE_HEIGHT = 19;
const ASPECT = 0.55;
/** How much wider the larger, bold type of a title runs. */
const TITLE_SCALE = 1.22;
const SLANT = 40;
/** The part of a category's width that its groups share. */
const CATEGORY_WIDTH = 0.6;

export function draw(figure: Figure, { width, interval }: Canvas): Markup {
  const inner = width - 2 * PADDING;
  const body = panel(figure, inner);
  const key = legend(figure, inner, interval);
  const keyTop = body.height + 22;
  return standalone({ title: figure.title, label: figure.y.label, width }, keyTop + key.height, [
    markup`<g class="panel">${body.content}</g>\n`,
    markup`<text x="${inner}" y="${keyTop - 10}" text-anchor="end" fill="${GREY}">${shortened(printable(figure.x.label), inner)}</text>\n`,
    markup`<g class="legend" transform="translate(0,${keyTop})">${key.content}</g>`,
  ]);
}

/** An SVG with a title and a label above `content`, which is `tall` pixels high and has `PADDING` on either side. */
export function standalone(
  { title, label, width }: { title: string; label: string; width: number },
  tall: number,
  content: MarkupContent,
): Markup {
  const inner = width - 2 * PADDING;
  const lines = wrapped(printable(title), inner / TITLE_SCALE, 3);
  const top = (lines.length + 1) * LINE_HEIGHT + 6;
  const height = top + tall + 2 * PADDING;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img" font-family="system-ui, sans-serif" font-size="${FONT_SIZE}" fill="${INK}" color="${GREY}">
<title>${printable(title)}</title><rect width="${width}" height="${height}" fill="${PAPER}"/>
<g transform="translate(${PADDING},${PADDING})">
${lines.map((line, row) => markup`<text y="${14 + row * LINE_HEIGHT}" font-size="14" font-weight="600">${line}</text>`)}
<text y="${top - 5}" fill="${GREY}">${shortened(printable(label), inner)}</text>
<g transform="translate(0,${top})">${content}</g>
</g></svg>`;
}

function panel(figure: Figure, width: number): { content: Markup; height: number } {
  const [x, y] = [xAxis(figure), yAxis(figure)];
  const [xText, yText] = [x, y].map(({ ticks, text }) =>
    Math.max(0, ...ticks.flatMap((tick) => text(tick).split("\n")).map(widthOf)),
  );
  const slanted = figure.x.categories !== undefined && (xText + 8) * x.ticks.length > width - yText - 40;
  const [rise, run] = [Math.sin, Math.cos].map((part) => Math.ceil(xText * part((SLANT * Math.PI) / 180)));
  const hasTwoLines = x.ticks.some((tick) => x.text(tick).includes("\n"));
  const marginBottom = 26 + (slanted ? rise : hasTwoLines ? FONT_SIZE : 0);
  const strip = stripHeight(figure);
  const height = Math.round(ASPECT * width) + strip + marginBottom - 26;
  const content = plotted({
    width,
    height,
    marginTop: 14 + strip,
    marginBottom,
    marginLeft: Math.ceil(
      Math.max(yText + 10, figure.x.clock ? xText / 2 - 8 : 0, slanted ? run - width / (3 * x.ticks.length) : 0),
    ),
    marginRight: figure.x.categories ? 2 : Math.ceil(Math.max(2, xText / 2 - 8)),
    x: { type: figure.x.log ? "log" : "linear", domain: [...x.domain], inset: 8 },
    y: { type: figure.y.log ? "log" : "linear", domain: [...y.domain] },
    marks: [
      shade(figure, y),
      Plot.gridY([...y.ticks], { stroke: GREY, strokeOpacity: 0.18 }),
      Plot.frame({ anchor: "bottom", stroke: GREY }),
      Plot.axisY([...y.ticks], { label: null, tickSize: 0, tickPadding: 7, text: y.text }),
      Plot.axisX([...x.ticks], { label: null, tickSize: 4, tickFormat: x.text, tickRotate: slanted ? -SLANT : 0 }),
      figure.gaps?.length ? gapMarks(figure, (group) => shiftOf(group, figure)) : null,
      ...inLayers(figure.series).map((series) => seriesMarks(series, figure, x, y)),
    ],
  });
  return { content, height };
}

function shade({ shade }: Figure, { domain: [bottom, top] }: PlotAxis): Plot.Markish {
  return shade && Plot.rect([shade], { x1: 0, x2: "to", y1: bottom, y2: top, ...SHADE });
}

/** Approximations go underneath, so that a good one does not hide the exact curve. */
function inLayers(series: readonly PlotSeries[]): PlotSeries[] {
  return series.toSorted((a, b) => Number(b.kind === "approximation") - Number(a.kind === "approximation"));
}

/** Within a category the groups stand side by side, and each has this much room. */
function roomOf(figure: Figure): number {
  return CATEGORY_WIDTH / Math.max(1, legendGroups(figure).length);
}

function shiftOf(group: string, figure: Figure): number {
  const groups = legendGroups(figure);
  return figure.x.categories && group !== "" ? roomOf(figure) * (groups.indexOf(group) - (groups.length - 1) / 2) : 0;
}

/** Intervals end at the frame, and curves break off there. */
function seriesMarks(
  series: PlotSeries,
  figure: Figure,
  { domain: [left, right] }: PlotAxis,
  { domain: [bottom, top] }: PlotAxis,
): Plot.Markish {
  const shift = shiftOf(series.group, figure);
  const within = (value: number): number => Math.min(top, Math.max(bottom, value));
  const isOutside = (y: number): boolean => Math.abs(within(y) - y) > 1e-6 * Math.abs(within(y) || top - bottom);
  const data = series.data.map(
    ({ x, y, low = y, high = y, bin, until }): Datum => ({
      x: x + shift,
      y: isOutside(y) || (!bin && (x < left || x > right)) ? Number.NaN : y,
      low: within(low),
      high: within(high),
      bin,
      until,
    }),
  );
  return marksOf({ ...series, data }, lookOf(series, figure), roomOf(figure) / 2);
}
