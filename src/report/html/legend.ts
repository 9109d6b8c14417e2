/** A legend inside the SVG, so that a saved plot keeps it. */
import * as Plot from "@observablehq/plot";
import { printable } from "../text.js";
import { plotted } from "./drawing/plotted.js";
import { distinct, type Figure, groupedBy, hasData, type PlotSeries } from "./figure.js";
import { gapSample } from "./gaps.js";
import { marksOf } from "./marks.js";
import { type Markup, markup } from "./markup.js";
import { GREY, groupLook, type Look, legendGroups, lookOf, SHADE } from "./palette.js";
import { keptDistinct, widthOf, wrapped } from "./text-width.js";

interface Entry {
  readonly label: string;
  readonly marks: Plot.Markish[];
}

/** The sample is `SAMPLE_WIDTH` by `LINE_HEIGHT` pixels. */
export interface LegendEntry {
  readonly label: string;
  readonly sample: Markup;
}

interface Legend {
  readonly content: Markup;
  readonly height: number;
}

const [SAMPLE_WIDTH, LINE_HEIGHT, GAP] = [24, 19, 14];

/** The groups first, and then, on a line of their own, the kinds. */
export function legend(figure: Figure, width: number, interval: string): Legend {
  const kinds = [...kindEntries(figure, interval), ...gapEntries(figure), ...shadeEntries(figure)];
  const drawn = (entry: Entry): LegendEntry => ({ label: entry.label, sample: sampleOf(entry) });
  return legendOf([groupEntries(figure).map(drawn), kinds.map(drawn)], width);
}

/** Each set of entries starts a new line. */
export function legendOf(sets: readonly (readonly LegendEntry[])[], width: number): Legend {
  const parts: Markup[] = [];
  let top = 0;
  for (const entries of sets) {
    const labels = keptDistinct(
      entries.map(({ label }) => printable(label)),
      (label) => wrapped(label, width - SAMPLE_WIDTH - 6, 3).join("\n"),
    );
    let [left, height] = [0, 0];
    for (const [index, entry] of entries.entries()) {
      const lines = labels[index].split("\n");
      const own = SAMPLE_WIDTH + 6 + Math.max(...lines.map(widthOf));
      if (left > 0 && left + own > width) [left, top, height] = [0, top + height, 0];
      const texts = lines.map(
        (line, row) => markup`<text x="${SAMPLE_WIDTH + 6}" y="${14 + row * LINE_HEIGHT}">${line}</text>`,
      );
      parts.push(markup`<g transform="translate(${Math.round(left)},${top})">${entry.sample}${texts}</g>`);
      [left, height] = [left + own + GAP, Math.max(height, lines.length * LINE_HEIGHT)];
    }
    top += height;
  }
  return { content: markup`${parts}`, height: top };
}

function groupEntries(figure: Figure): Entry[] {
  return legendGroups(figure).map((label, index) => {
    const own = figure.series.filter((series) => series.group === label && hasData(series));
    const dotted = own.some(({ kind }) => kind === "simulated");
    if (figure.x.clock) return { label, marks: sampleMarks({ kind: "exact", shape: "line" }, groupLook(index)) };
    const shape = own.some((it) => it.shape === "dotted line" || it.shape === "dots") ? "dotted line" : "line";
    const unreliable = dotted && own.every((it) => it.kind !== "simulated" || it.unreliable);
    return { label, marks: sampleMarks({ kind: dotted ? "simulated" : "exact", shape, unreliable }, groupLook(index)) };
  });
}

function kindEntries(figure: Figure, interval: string): Entry[] {
  const nameOf = ({ label, unreliable }: PlotSeries): string => (unreliable ? `${label}, unreliable` : label);
  return [...groupedBy(figure.series.filter(hasData), nameOf)].map(([label, [first, ...rest]]) => {
    const hasIntervals = [first, ...rest].some(({ data }) => data.some(({ low, high }) => low !== high));
    const look = lookOf(first, figure);
    return {
      label: hasIntervals && !first.unreliable ? `${label}, ${interval}` : label,
      marks: sampleMarks(first, first.group === "" ? look : { ...look, colour: GREY, symbol: "circle" }),
    };
  });
}

function gapEntries({ gaps = [] }: Figure): Entry[] {
  return distinct(gaps.map(({ cause }) => cause)).map((label) => ({ label, marks: [gapSample(label)] }));
}

function shadeEntries({ shade }: Figure): Entry[] {
  return shade ? [{ label: shade.label, marks: [Plot.rect([0], { x1: 0.2, x2: 0.8, y1: 0, y2: 0.9, ...SHADE })] }] : [];
}

/** Drawn by the marks of the plot itself, so that the two cannot differ. */
function sampleMarks(
  { kind, shape, unreliable }: Pick<PlotSeries, "kind" | "shape" | "unreliable">,
  look: Look,
): Plot.Markish[] {
  const draw = (part: PlotSeries["shape"], data: PlotSeries["data"]): Plot.Markish[] =>
    marksOf({ group: "", label: "", kind, shape: part, data, unreliable }, look);
  if (shape === "band") return draw(shape, [{ x: 0.1, until: 0.9, y: 0.5, low: 0.25, high: 0.75 }]);
  const middle = { x: 0.5, y: 0.5, ...(shape === "dots" && { low: 0.1, high: 0.9 }) };
  return [
    shape === "bars" ? draw("bars", [{ x: 0, y: 0.85, bin: [0.2, 0.8] }]) : null,
    shape === "bars" || shape === "dots"
      ? null
      : draw(
          "line",
          [0, 1].map((x) => ({ x, y: 0.5 })),
        ),
    shape === "dots" || shape === "dotted line" ? draw("dots", [middle]) : null,
  ];
}

function sampleOf({ marks }: Entry): Markup {
  const scale = { domain: [0, 1], axis: null };
  const size = { width: SAMPLE_WIDTH, height: LINE_HEIGHT, margin: 0, marginTop: 2, marginBottom: 2 };
  return plotted({ ...size, x: scale, y: scale, marks });
}
