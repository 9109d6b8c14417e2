/** A result, a sweep or a search as one self-contained page. It loads the plotting libraries: import it on demand. */
import type { FindResult, Result, SweepResult } from "../../result.js";
import { differencesCaption, differenceTable } from "../differences.js";
import { goalLine, overview, pointsTried, searchHeadline, searchNotes, statement, winnerHeading } from "../find.js";
import { cutShortLines, headlineLines } from "../headline.js";
import { namedMeasures } from "../named.js";
import { intervalTable } from "../schedule/table.js";
import { setting, traceLines } from "../setting.js";
import { pointTable, shownMeasures, sweepHeadline, sweepSetting } from "../sweep.js";
import { closing, measureTable, resultHeadline } from "../table.js";
import { counted, type TableColumn } from "../text.js";
import { isSearch, namesLoad, pointLabel, variedKeysOf } from "./curves.js";
import type { Figure } from "./figure.js";
import { Markup, type MarkupContent, markup } from "./markup.js";
import { diagramPlot, tooLargeToDraw } from "./network/diagram-plot.js";
import { timePlot } from "./network/time-plot.js";
import { banner, notes, page, saveButton, section, table, warningList } from "./page.js";
import { parameterList } from "./parameters.js";
import { type DrawnPlot, drawnAll, sweepFigures, unitsOf } from "./plots.js";
import { reproductionSection } from "./reproduction.js";
import { classFigures, lawFigures, soleValue, warmupFigures } from "./result-figures.js";
import { timeFigures } from "./schedule/time-figures.js";
import { differenceFigures, particularMeasures, tailOverlays } from "./sweep-figures.js";
import type { Units } from "./units.js";

/** Narrow enough that a phone shrinks the text only a little. */
const PLOT_WIDTH = 460;
/** The least width of a network's diagram, and the most at which it runs from left to right. */
const DIAGRAM_WIDTHS = { wide: [PLOT_WIDTH, 1200], narrow: [340, 340] } as const;
const MOST_ROWS = 500;
/** A week by the hour fits. */
const MOST_INTERVALS = 200;
const MOST_STATIONS = 50;
const MOST_NAMED = 5;

/** Draws figures for one page, on which no two may have the same file name. */
type Gallery = (figures: readonly Figure[], result: Parameters<typeof drawnAll>[1]) => MarkupContent;

export function resultPage(result: Result | SweepResult): string {
  const { title } = result.scenario;
  const body =
    "points" in result
      ? pointsBody(result)
      : [
          opening(result, true),
          diagramSection(result),
          measureSection(result, true),
          lawsAndTimes(result, newGallery()),
        ];
  return page(typeof title === "string" && title.trim() ? title : "Results", result.version, [
    parameterList(result),
    body,
    reproductionSection(result),
  ]);
}

/** The text and the tables of a page, which are quick to make. Without `isFinal`, no verdict or warning is given yet. */
export function runSummary(result: Result, isFinal: boolean): Markup {
  return markup`${opening(result, isFinal)}${measureSection(result, isFinal)}`;
}

/** The rest of that page. */
export function runPlots(result: Result): Markup {
  return markup`${diagramSection(result)}${lawsAndTimes(result, newGallery())}`;
}

/** The page of a sweep or a search. */
export function pointsBody(result: SweepResult): Markup {
  const [units, gallery] = [unitsOf(result), newGallery()];
  return markup`${[
    traceParagraphs(result),
    result.cutShort === true && banner("yellow", cutShortLines(result)),
    isSearch(result) ? searchBody(result, units, gallery) : sweepBody(result, units, gallery),
  ]}`;
}

function traceParagraphs(result: Result | SweepResult): MarkupContent {
  const lines = traceLines("points" in result ? result.points : [result], result.scenario);
  return lines.map((line) => markup`<p>${line}</p>`);
}

function opening(result: Result, isFinal: boolean): MarkupContent {
  const verdict = isFinal && [verdictBanner(result), warningList(result.warnings)];
  return [traceParagraphs(result), markup`<p>${setting(result)}</p>`, verdict];
}

function measureSection(result: Result, isFinal: boolean): Markup {
  return section("Measures", measures(result, isFinal));
}

function lawsAndTimes(result: Result, gallery: Gallery): MarkupContent {
  return [timeSection(result, gallery), intervalSection(result), lawSections(result, gallery)];
}

function verdictBanner(result: Result): MarkupContent {
  const lines = closing(result, false);
  return banner(
    resultHeadline(result)?.style ?? (result.cutShort ? "yellow" : "dim"),
    lines.length > 0 ? lines : [unchecked([result])],
  );
}

function unchecked(results: readonly Result[]): string {
  return results.some(({ measures }) => Object.keys(measures).length > 0)
    ? "Solved, not simulated."
    : "There are no figures.";
}

/** Those that the scenario names come first. */
function measures(result: Result, isFinal = true): MarkupContent {
  const named = namedMeasures(result);
  const entries = Object.entries(result.measures);
  const ordered = entries.sort(([a], [b]) => Number(named.includes(b)) - Number(named.includes(a)));
  const { layout, rows, footnotes, stations } = measureTable(
    { ...result, measures: Object.fromEntries(ordered) },
    MOST_STATIONS,
  );
  const shown = <Row>(columns: readonly TableColumn<Row>[]): TableColumn<Row>[] =>
    columns.filter(({ heading }) => isFinal || heading !== "verdict");
  return [
    rows.length > 0 && table(shown(layout), rows, true),
    stations && [
      markup`<h3>${stations.caption}</h3>`,
      table(shown(stations.layout), stations.rows),
      notes(stations.footnotes),
    ],
    notes(footnotes),
  ];
}

/** The diagram is drawn for a wide screen and for a narrow one. Where it would shrink too far, it scrolls. */
function diagramSection(result: Result): MarkupContent {
  const { network } = result;
  if (!network) return false;
  const excuse = tooLargeToDraw(network);
  const diagrams = Object.entries(excuse ? {} : DIAGRAM_WIDTHS).map(([screen, widths]) => {
    const plot = diagramPlot(result, network, widths);
    const sizes = `--width: ${plot.width}px`;
    return card(plot, markup` class="diagram ${screen}" style="${sizes}" tabindex="0"`);
  });
  const time = timePlot(result, network, PLOT_WIDTH);
  return section(
    "The network",
    notes(excuse ? [excuse] : []),
    markup`<div class="network">\n${diagrams}${time && card(time)}</div>\n`,
  );
}

function timeSection(result: Result | SweepResult, gallery: Gallery): MarkupContent {
  return figureSection("Over time", gallery(timeFigures(result, unitsOf(result)), result));
}

function intervalSection(result: Result): MarkupContent {
  if (!result.intervals) return false;
  const { caption, layouts, rows, footnotes } = intervalTable(result, { mostRows: MOST_INTERVALS });
  return section(
    caption,
    layouts.map((layout) => table(layout, rows)),
    notes(footnotes),
  );
}

function lawSections(result: Result, gallery: Gallery): MarkupContent {
  const units = unitsOf(result);
  const laws = Object.entries(result.distributions).map(([name, law]) => {
    const figures = lawFigures(name, result, units);
    const remark = figures.length === 0 ? (soleValue(name, law, units) ?? "There is nothing to draw") : undefined;
    const lines = [units.meaning(name), remark, law.reason].filter((line) => line !== undefined);
    return section(units.heading(name), notes(lines.map(sentence)), gallery(figures, result));
  });
  return [
    laws,
    figureSection(
      result.network ? "Tails compared" : "Tails by class or phase",
      gallery(classFigures(result, units), result),
    ),
    figureSection("Warm-up", gallery(warmupFigures(result, units), result)),
  ];
}

function sweepBody(result: SweepResult, units: Units, gallery: Gallery): MarkupContent {
  const headline = sweepHeadline(result, particularMeasures(result));
  const figures = [...sweepFigures(result, units), ...tailOverlays(result, undefined, units)];
  return [
    markup`<p>${sweepSetting(result)}</p>`,
    headline ? banner(headline.style, headlineLines(headline, false)) : banner("dim", [unchecked(result.points)]),
    warningList(result.warnings),
    differenceSection(result, units, gallery),
    timeSection(result, gallery),
    figureSection("Plots", gallery(figures, result), withoutValues(result)),
    pointSection(result),
  ];
}

function searchBody(result: FindResult, units: Units, gallery: Gallery): MarkupContent {
  const { best, searches, warnings } = result;
  const headline = searchHeadline(result);
  const winners = [best].flat().filter((point) => point !== null);
  // An answer is green only if the figures that it rests on were checked.
  const style = winners.length < searches.length ? "red" : headline?.style === "green" ? "green" : "dim";
  const found = `A best setting was found in ${winners.length} of ${searches.length} searches.`;
  const sole = Array.isArray(best) ? null : best;
  return [
    markup`<p>${goalLine(result)}</p>`,
    banner(style, [...(Array.isArray(best) ? [found] : statement(result)), pointsTried(result)]),
    sole ? verdictBanner(sole) : headline && banner(headline.style, headlineLines(headline, false)),
    warningList(warnings),
    Array.isArray(best) &&
      section(
        "The best settings",
        rowsOf(searches, (shown) => table(overview(result), shown)),
      ),
    notes(searchNotes(result)),
    sole && section(winnerHeading(sole, result), markup`<p>${setting(sole)}</p>`, measures(sole)),
    timeSection(result, gallery),
    sole && [intervalSection(sole), diagramSection(sole)],
    !result.goal.each &&
      figureSection("The search", gallery(sweepFigures(result, units), result), withoutValues(result)),
    sole && lawSections(sole, gallery),
  ];
}

function differenceSection(result: SweepResult, units: Units, gallery: Gallery): MarkupContent {
  const found = differenceTable(result, shownMeasures(result, particularMeasures(result)));
  if (!found) return false;
  return section(
    differencesCaption(result),
    rowsOf(found.rows, (rows) => table(found.layout, rows)),
    notes(found.footnotes),
    gallery(differenceFigures(result, units), result),
  );
}

function pointSection(result: SweepResult): MarkupContent {
  const { layout, footnotes } = pointTable(result, particularMeasures(result));
  return section(
    "Points",
    rowsOf(result.points, (shown) => table(layout, shown)),
    notes(footnotes),
  );
}

function rowsOf<Row>(rows: readonly Row[], show: (rows: readonly Row[]) => Markup): MarkupContent {
  const cut =
    rows.length > MOST_ROWS
      ? [`These are the first ${MOST_ROWS} of ${counted(rows.length, "row")}; --csv has them all.`]
      : [];
  return [show(rows.slice(0, MOST_ROWS)), notes(cut)];
}

/** The points that no curve passes through. A plot marks those that have a place on its x axis. */
function withoutValues(result: SweepResult): string[] {
  const keys = variedKeysOf(result);
  const needsLoad = namesLoad(result.plot?.x, result.points);
  const kinds = {
    "No values, since the system is unstable": result.points.filter(({ stable, error }) => !stable && !error),
    "No values, since they could not be run": result.points.filter(({ error }) => error),
    "Not drawn, since the load is not known": result.points.filter(
      ({ stable, load }) => needsLoad && stable && load === null,
    ),
  };
  return Object.entries(kinds)
    .filter(([, points]) => points.length > 0)
    .map(([cause, points]) => {
      const names = points.slice(0, MOST_NAMED).map((point) => pointLabel(point, keys));
      const more = points.length > MOST_NAMED ? `; and ${points.length - MOST_NAMED} more` : "";
      return `${cause}: ${names.join("; ")}${more}.`;
    });
}

function figureSection(heading: string, plots: MarkupContent, lines: readonly string[] = []): MarkupContent {
  return (plots || lines.length > 0) && section(heading, plots, notes(lines));
}

export function newGallery(): Gallery {
  const taken = new Set<string>();
  return (figures, result) => {
    const cards = drawnAll(figures, result, PLOT_WIDTH, taken).map((plot) => card(plot));
    return cards.length > 0 && markup`<div class="figures">\n${cards}</div>\n`;
  };
}

function card({ name, svg, labelledCsv, notes }: DrawnPlot, attributes?: Markup): Markup {
  const saves = markup`${saveButton("Save SVG", `${name}.svg`)} ${saveButton("Save CSV", `${name}.csv`, labelledCsv)}`;
  const caption = notes.length > 0 && markup`<figcaption>${notes.join(" ")}</figcaption>`;
  return markup`<figure${attributes}>${new Markup(svg)}${caption}<p class="saves">${saves}</p></figure>\n`;
}

function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, "")}.`;
}
