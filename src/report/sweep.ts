/** A sweep as a table with one row a point. */
import { settingLabel } from "../point.js";
import type { Point, SweepResult } from "../result.js";
import { differencesCaption, differenceTable } from "./differences.js";
import { significant } from "./digits.js";
import { cutShortLines, type Headline, headlineLines, headlineOf } from "./headline.js";
import { disagreementNotes, gapNotes, unreliableNotes } from "./point-notes.js";
import {
  bottleneckColumn,
  bottleneckMeasures,
  measureColumns,
  measureNames,
  namedInPoints,
  ownHeading,
  settingColumns,
  unitColumn,
  unitNote,
} from "./points.js";
import { isClosedNetwork, titleLines, traceLines } from "./setting.js";
import type { TableOptions } from "./table.js";
import { columns, counted, paragraphs, printable, styled, type TableColumn, type TextTable } from "./text.js";
import { verdictCell } from "./verdicts.js";

/** The measures shown if the scenario names none. The first of them is always shown. */
const USUAL = ["delay.mean", "delay.p99", "loss", "capacity"];

export function sweepTable(result: SweepResult, { colour = false }: TableOptions = {}): string {
  const { layout, rows, footnotes } = pointTable(result);
  const differences = differenceTable(result, shownMeasures(result, []));
  return paragraphs([
    [
      ...titleLines(result.scenario, colour),
      ...traceLines(result.points, result.scenario).map(printable),
      printable(sweepSetting(result)),
    ],
    columns(layout, rows, colour),
    footnotes,
    differences
      ? [
          styled(printable(differencesCaption(result)), "bold", colour),
          ...columns(differences.layout, differences.rows, colour),
        ]
      : [],
    differences?.footnotes ?? [],
    [
      ...cutShortLines(result, colour),
      ...headlineLines(sweepHeadline(result), colour),
      `--csv and --json have every measure${result.points.some(({ intervals }) => intervals) ? "; --csv=intervals and --html show each interval" : ""}.`,
    ],
  ]);
}

export function sweepSetting({ points }: SweepResult): string {
  return `${counted(points.length, "point")}.${unitNote(points)}`;
}

/** `extra` are measures to show besides those that the scenario names. */
export function pointTable(result: SweepResult, extra: readonly string[] = []): TextTable<Point> {
  const { points, swept } = result;
  const shown = shownMeasures(result, extra);
  const layout: TableColumn<Point>[] = [
    ...settingColumns(swept),
    unitColumn(points),
    {
      heading: ownHeading("load", points),
      right: true,
      cell: (point) => (point.load === null || isClosedNetwork(point) ? "" : significant(point.load, 4)),
    },
    ...shown.flatMap((name) => measureColumns(name, points)),
    bottleneckColumn(points),
    { heading: ownHeading("verdict", points), cell: (point) => verdictCell(point, shown) },
  ];
  const label = (point: Point): string => settingLabel(point, swept);
  const cut = points.filter(({ cutShort }) => cutShort).map(label);
  const footnotes = [
    ...(cut.length > 0 ? [`The time limit cut short the runs of ${cut.join("; ")}.`] : []),
    ...unreliableNotes(points, () => shown, label),
    ...disagreementNotes(points, label),
    ...gapNotes(points, shown, label),
  ];
  return { layout, rows: points, footnotes: footnotes.map(printable) };
}

/** The headline over `pointTable(result, extra)`. */
export function sweepHeadline(result: SweepResult, extra: readonly string[] = []): Headline | undefined {
  const { verdict, points, interrupted, cutShort } = result;
  const shown = shownMeasures(result, extra);
  const failed = points.filter(({ error }) => error).length;
  const headline = headlineOf({
    verdict,
    results: points.filter(({ stable }) => stable),
    rows: points.map((point) => verdictCell(point, shown).text),
    shown,
    gaps: [
      ...(failed > 0 ? [`${counted(failed, "point")} could not be run`] : []),
      ...(interrupted || cutShort ? ["the sweep was not finished"] : []),
    ],
  });
  if (!headline || !points.every(({ run }) => run?.exactReplay)) return headline;
  return { ...headline, notes: [...headline.notes, "Nothing is random: each row is exact for this one replay."] };
}

/** The throughput of an open network says no more than its arrival rate and `failure`. */
function usualMeasures(points: readonly Point[]): string[] {
  if (!points.some(({ network }) => network)) return USUAL;
  return ["delay.mean", points.some(isClosedNetwork) ? "throughput" : "delay.p99", "failure"];
}

export function shownMeasures({ points, plot }: SweepResult, extra: readonly string[]): string[] {
  const all = measureNames(points);
  const asked = [...(plot ? [plot.x, ...plot.y] : []), ...namedInPoints(points), ...extra].filter((name) =>
    all.includes(name),
  );
  const saysSomething = (name: string): boolean =>
    points.some(
      ({ measures }) =>
        measures[name]?.simulation?.estimate || measures[name]?.analytic?.value || measures[name]?.infinite,
    );
  const usual = usualMeasures(points)
    .slice(0, asked.length > 0 ? 1 : undefined)
    .filter(saysSomething);
  const shown = [...new Set([...usual, ...asked])];
  return shown.length > 0 ? shown : [...new Set([...bottleneckMeasures(points), ...all])].slice(0, 2);
}
