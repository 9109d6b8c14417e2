/** A result, a sweep or a search as one self-contained page. It loads the plotting libraries: import it on demand. */
import type { FindResult, Result, SweepResult } from "../../result.js";
import { choiceOf, goalLine, overview, pointsTried, searchHeadline, statement } from "../find.js";
import { headlineLines } from "../headline.js";
import { pointTable, sweepHeadline, sweepSetting } from "../sweep.js";
import { closing, measureTable, resultHeadline, setting } from "../table.js";
import { counted } from "../text.js";
import { dimensionsOf, isSearch, pointLabel } from "./curves.js";
import type { Figure } from "./figure.js";
import { Markup, type MarkupContent, markup } from "./markup.js";
import { banner, notes, page, saveButton, section, table, warningList } from "./page.js";
import { drawn, sweepFigures, unitsOf } from "./plots.js";
import { reproductionSection } from "./reproduction.js";
import { classFigures, lawFigures, soleValue, warmupFigures } from "./result-figures.js";
import { particularMeasures, tailOverlays } from "./sweep-figures.js";
import { Units } from "./units.js";

/** Narrow enough that a phone shrinks the text only a little. */
const PLOT_WIDTH = 460;
const MOST_ROWS = 500;
const MOST_NAMED = 5;

export function resultPage(result: Result | SweepResult): string {
  const { title } = result.scenario;
  const units = unitsOf(result);
  let body: MarkupContent;
  if (!("points" in result)) body = [summary(result), details(result, units)];
  else body = isSearch(result) ? searchBody(result, units) : sweepBody(result, units);
  return page(typeof title === "string" && title.trim() ? title : "Results", result.version, [
    body,
    reproductionSection(result),
  ]);
}

function summary(result: Result): MarkupContent {
  const lines = closing(result, false);
  return [
    markup`<p>${setting(result)}</p>`,
    banner(resultHeadline(result)?.style ?? "dim", lines.length > 0 ? lines : [unchecked([result])]),
    warningList(result.warnings),
  ];
}

function unchecked(results: readonly Result[]): string {
  return results.some(({ measures }) => Object.keys(measures).length > 0)
    ? "Solved, not simulated."
    : "There are no figures.";
}

function details(result: Result, units: Units): MarkupContent {
  const { layout, rows, footnotes } = measureTable(result);
  const laws = Object.entries(result.distributions).map(([name, law]) => {
    const figures = lawFigures(name, result, units);
    const remark = figures.length === 0 ? (soleValue(name, law, units) ?? "There is nothing to draw") : undefined;
    const lines = [units.meaning(name), remark, law.reason].filter((line) => line !== undefined);
    return section(units.heading(name), notes(lines.map(sentence)), gallery(figures, result));
  });
  return [
    section("Measures", table(layout, rows, true), notes(footnotes)),
    laws,
    figureSection("Tails by class or phase", classFigures(result, units), result),
    figureSection("Warm-up", warmupFigures(result, units), result),
  ];
}

function sweepBody(result: SweepResult, units: Units): MarkupContent {
  const headline = sweepHeadline(result, particularMeasures(result));
  const figures = [...sweepFigures(result, units), ...tailOverlays(result, undefined, units)];
  return [
    markup`<p>${sweepSetting(result)}</p>`,
    headline ? banner(headline.style, headlineLines(headline, false)) : banner("dim", [unchecked(result.points)]),
    warningList(result.warnings),
    figureSection("Plots", figures, result, leftOut(result)),
    pointSection(result),
  ];
}

function searchBody(result: FindResult, units: Units): MarkupContent {
  const { best, searches, warnings } = result;
  const headline = searchHeadline(result);
  const winners = [best].flat().filter((point) => point !== null);
  const style = winners.length < searches.length ? "red" : "green";
  const found = `A best setting was found in ${winners.length} of ${searches.length} searches.`;
  const sole = Array.isArray(best) ? null : best;
  return [
    markup`<p>${goalLine(result)}</p>`,
    banner(style, [...(Array.isArray(best) ? [found] : statement(result)), pointsTried(result)]),
    !sole && headline && banner(headline.style, headlineLines(headline, false)),
    warningList(warnings),
    Array.isArray(best) &&
      section(
        "The best settings",
        rowsOf(searches, (shown) => table(overview(result), shown)),
      ),
    figureSection("The search", sweepFigures(result, units), result, leftOut(result)),
    sole && [
      section(`At ${choiceOf(sole, result)}`, summary({ ...sole, warnings: [] })),
      details(sole, new Units(sole.scenario)),
    ],
  ];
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

/** The points that no curve can show. */
function leftOut(result: SweepResult): string[] {
  const keys = dimensionsOf(result);
  const kinds = {
    "the system is unstable": result.points.filter(({ stable, error }) => !stable && !error),
    "they could not be run": result.points.filter(({ error }) => error),
  };
  return Object.entries(kinds)
    .filter(([, points]) => points.length > 0)
    .map(([cause, points]) => {
      const names = points.slice(0, MOST_NAMED).map((point) => pointLabel(point, keys));
      const more = points.length > MOST_NAMED ? `; and ${points.length - MOST_NAMED} more` : "";
      return `Left out, since ${cause}: ${names.join("; ")}${more}.`;
    });
}

function figureSection(
  heading: string,
  figures: Figure[],
  result: Result | SweepResult,
  lines: string[] = [],
): MarkupContent {
  return figures.length + lines.length > 0 && section(heading, gallery(figures, result), notes(lines));
}

function gallery(figures: readonly Figure[], result: Result | SweepResult): MarkupContent {
  const cards = figures.map((figure) => {
    const { name, svg, csv, notes } = drawn(figure, result, PLOT_WIDTH);
    const saves = markup`${saveButton("Save SVG", `${name}.svg`)} ${saveButton("Save CSV", `${name}.csv`, csv)}`;
    const caption = notes.length > 0 && markup`<figcaption>${notes.join(" ")}</figcaption>`;
    return markup`<figure>${new Markup(svg)}${caption}<p class="saves">${saves}</p></figure>\n`;
  });
  return cards.length > 0 && markup`<div class="figures">\n${cards}</div>\n`;
}

function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, "")}.`;
}
