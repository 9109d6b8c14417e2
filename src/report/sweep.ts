/** A sweep as a table with one row a point. */
import { settingLabel } from "../point.js";
import { reasonToShow } from "../reasons.js";
import type { Point, SweepResult } from "../result.js";
import { significant } from "./digits.js";
import { analyticCell, measureNames, plusMinus, settingColumns, unitNote } from "./points.js";
import { type TableOptions, titleLines } from "./table.js";
import { columns, counted, paragraphs, printable, type TableColumn, type TextTable } from "./text.js";
import { verdictCell, verdictLines } from "./verdicts.js";

/** The measures shown if the scenario names none. The first of them is always shown. */
const HEADLINE = ["delay.mean", "delay.p99", "loss", "capacity"];
const MOST_NOTES = 8;

export function sweepTable(result: SweepResult, { colour = false, named = [] }: TableOptions = {}): string {
  const { layout, rows, footnotes } = pointTable(result, named);
  const exactness = result.points.every(({ run }) => run?.exactReplay)
    ? ["Nothing is random: each row is exact for this one replay."]
    : [];
  return paragraphs([
    [...titleLines(result.scenario, colour), printable(sweepSetting(result))],
    columns(layout, rows, colour),
    footnotes,
    [...verdictLines(result.verdict, rows, colour), ...exactness, "--csv and --json have every measure."],
  ]);
}

export function sweepSetting({ points }: SweepResult): string {
  return `${counted(points.length, "point")}.${unitNote(points)}`;
}

export function pointTable(result: SweepResult, named: readonly string[]): TextTable<Point> {
  const { points, swept } = result;
  const shown = shownMeasures(result, named);
  const layout: TableColumn<Point>[] = [
    ...settingColumns<Point>(swept),
    { heading: "load", right: true, cell: ({ load }) => (load === null ? "" : significant(load, 4)) },
    ...shown.flatMap((name) => measureColumns(name, points)),
    { heading: "verdict", cell: verdictCell },
  ];
  return { layout, rows: points, footnotes: notes(result, shown).map(printable) };
}

function shownMeasures({ points, plot }: SweepResult, named: readonly string[]): string[] {
  const all = measureNames(points);
  const asked = [...(plot ? [plot.x, ...plot.y] : []), ...named].filter((name) => all.includes(name));
  const saysSomething = (name: string): boolean =>
    points.some(({ measures }) => measures[name]?.simulation?.estimate || measures[name]?.analytic?.value);
  const headline = HEADLINE.slice(0, asked.length > 0 ? 1 : undefined).filter(saysSomething);
  const shown = [...new Set([...headline, ...asked])];
  return shown.length > 0 ? shown : all.slice(0, 2);
}

function measureColumns(name: string, points: readonly Point[]): TableColumn<Point>[] {
  const analytic = ({ measures, stable }: Point): string => analyticCell(measures[name]) || (stable ? "-" : "");
  if (!points.some(({ measures }) => measures[name]?.simulation))
    return [{ heading: name, right: true, cell: analytic }];
  const simulated = ({ measures, stable }: Point): string => {
    const simulation = measures[name]?.simulation;
    return simulation ? plusMinus(simulation) : stable ? "-" : "";
  };
  return [
    { heading: name, right: true, cell: simulated },
    { heading: "exact", right: true, cell: ({ measures }) => analyticCell(measures[name]) },
  ];
}

/** What disagrees, and why a measure has no figure at all. */
function notes({ points, swept }: SweepResult, shown: readonly string[]): string[] {
  const disagreeing = points.filter(({ verdict }) => verdict === "disagrees");
  const contradictions = disagreeing.slice(0, MOST_NOTES).map((point) => {
    const names = Object.keys(point.measures).filter((name) => point.measures[name].verdict === "disagrees");
    return `${settingLabel(point, swept)} disagrees on ${names.join(", ")}.`;
  });
  const gaps = shown.flatMap((name) => {
    const point = points.find(
      ({ measures }) => measures[name] && !measures[name].simulation && !measures[name].analytic,
    );
    const reason = reasonToShow(point?.measures[name].reason);
    return point ? [`${name} is missing at ${settingLabel(point, swept)}: ${reason}`] : [];
  });
  return [...contradictions, ...gaps];
}
