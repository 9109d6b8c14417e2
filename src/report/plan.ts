/** The answer of a search with `each: interval`: the plan, its total, and what the steady-state plan would do. */
import type { FindResult, IntervalResult, Point, Search, TargetResult } from "../result.js";
import { addUp } from "../scenario/add-up.js";
import { UNITS } from "../scenario/expression/units.js";
import { listed } from "../scenario/text/wording.js";
import { significant } from "./digits.js";
import { MISSING } from "./figures.js";
import { parameterText, settingText } from "./points.js";
import { objectiveCell, targetLine } from "./readings.js";
import { mainMeasures } from "./schedule/intervals.js";
import { spanOf, spanUnit, unitLength } from "./schedule/span.js";
import { counted, type DetailedLine, printable, type TableColumn } from "./text.js";

/** A longer plan is not spelled out, since the table by interval has it. */
const MOST_ENTRIES = 100;
const ENTRIES_PER_LINE = 24;

export function planStatement(result: FindResult): DetailedLine[] {
  const [{ best, nearMiss, method, plan }] = result.searches;
  const [point, steady] = [best ?? nearMiss, plan?.steadyState].map(
    (at) => result.points[at ?? -1] as Point | undefined,
  );
  if (!point) return [{ text: method === null ? "The search was not finished." : "There is no plan.", details: [] }];
  const entry = (label: string, own: Point, details: readonly string[]): DetailedLine => ({
    text: printable(`${label}: ${result.goal.vary.map((key) => totalLine(own, key)).join("; ")}`),
    details: [...details, ...detailLines(own, result)].map(printable),
  });
  const entries = result.goal.vary.flatMap((key) => entryLines(point, key));
  if (best === null) {
    const text = point.feasible === false ? "No plan meets the targets." : "No answer: the figures do not decide.";
    return [{ text, details: [] }, entry(point.feasible === false ? "Nearest miss" : "Undecided", point, entries)];
  }
  const label = "With each interval as a steady state of its own";
  const comparison =
    steady === point ? { text: `${label}, the plan is the same.`, details: [] } : steady && entry(label, steady, []);
  return [entry("Best plan", point, entries), ...(comparison ? [comparison] : [])];
}

/** A plan is found by single steps, so it is never shown to be the best of all. */
export function whatIsShown({ searches }: FindResult): string[] {
  const plans = searches.flatMap(({ best, plan }) => (best !== null && plan ? plan : []));
  if (plans.length === 0) return [];
  const subject = searches.length > 1 ? "Each best plan" : "The best plan";
  const isMinimal = plans.every(({ decidedBy, undecided }) => decidedBy === "exact" && undecided.length === 0);
  return [
    isMinimal
      ? `${subject} meets the targets, and no step in one interval improves it.`
      : `${subject} meets the targets. It errs on the safe side, so a step in one interval may still improve it.`,
    "It is not shown to be the best of all: a change in several intervals at once may do better.",
  ];
}

/** The best point of each search that has one. With `onlyNamed`, its other measures are left out of the CSV. */
export function bestPlans({ best }: FindResult, onlyNamed: boolean): Point[] {
  const points = [best].flat().filter((point) => point !== null);
  return onlyNamed
    ? points.map((point) => ({
        ...point,
        measures: Object.fromEntries(mainMeasures(point).map((name) => [name, point.measures[name]])),
      }))
    : points;
}

/** One of several plans, under its `label`. */
export function planLines(point: Point, keys: readonly string[], label: string): string[] {
  const lines = keys.flatMap((key) => entryLines(point, key));
  return lines.length > 0 ? [label, ...lines.map((line) => `  ${line}`)] : [];
}

/** What a row of several searches says of its plan. */
export function planColumns({ goal, points }: FindResult): TableColumn<Search>[] {
  const column = (heading: string, cell: (best: Point, steady?: Point) => string): TableColumn<Search> => ({
    heading,
    right: true,
    cell: ({ best, plan }) => (best === null ? MISSING : cell(points[best], points[plan?.steadyState ?? -1])),
  });
  return [
    ...goal.vary.flatMap((key) => [
      column(`${key} in all`, (best) => total(best, key)),
      column("at most", (best) => extreme(best, key, Math.max)),
    ]),
    column("steady-state plan misses", (_, steady) =>
      steady?.intervals ? counted(missedIn(steady).length, "interval") : MISSING,
    ),
  ];
}

/** `131.5 h of agents in all, from 5 to 17 at a time`. */
function totalLine(point: Point, key: string): string {
  const [least, most] = [Math.min, Math.max].map((pick) => extreme(point, key, pick));
  const range = least === most ? `${most} throughout` : `from ${least} to ${most} at a time`;
  return point.intervals ? `${total(point, key)} of ${key} in all, ${range}` : `${key} ${range}`;
}

/** The integral over time: server hours, for a number of servers. Only a short schedule has a shorter unit. */
function total(point: Point, key: string): string {
  const hours = unitLength(point) / (UNITS.get("h") as number);
  const { unit, factor } = spanOf(point) * hours >= 1 ? { unit: "h", factor: hours } : spanUnit(point);
  const area = addUp((point.intervals ?? []).map(({ from, to, parameters }) => (to - from) * parameters[key]));
  return `${significant(area * factor, 6)} ${unit}`;
}

function extreme(point: Point, key: string, pick: (a: number, b: number) => number): string {
  const value = entriesOf(point, key).reduce((a, b) => pick(a, b));
  return settingText({ ...point, parameters: { [key]: value } }, key);
}

function entriesOf({ parameters }: Point, key: string): number[] {
  return [parameters[key]].flat().map(Number);
}

/** As a list that can be pasted under `schedule.values`. */
function entryLines(point: Point, key: string): string[] {
  const texts = entriesOf(point, key).map(parameterText);
  if (texts.length > MOST_ENTRIES) return [];
  const lines = Array.from({ length: Math.ceil(texts.length / ENTRIES_PER_LINE) }, (_, line) =>
    texts.slice(line * ENTRIES_PER_LINE, (line + 1) * ENTRIES_PER_LINE).join(", "),
  );
  return `${key}: [${lines.join(`,\n${" ".repeat(key.length + 3)}`)}]`.split("\n");
}

function detailLines(point: Point, { goal }: FindResult): string[] {
  if (!point.intervals) return [point.reason ?? ""];
  const missed = missedIn(point).map(({ label }) => label);
  return [
    `${goal.objective} = ${objectiveCell(point, goal.objective).text} on average over time`,
    ...(missed.length > 0
      ? [`It misses a target in ${counted(missed.length, "interval")}: ${listed(missed, 8)}.`]
      : []),
    ...(point.targets ?? []).map(
      (target) =>
        `${target.met === false ? "Worst" : "Closest"} at ${target.interval}: ${targetLine(figuresOf(point, target), target)}`,
    ),
  ];
}

/** The point with the measures of the interval that a target's figures are from. */
function figuresOf(point: Point, target: TargetResult): Point {
  const interval = point.intervals?.find(({ label }) => label === target.interval);
  return interval ? { ...point, measures: interval.measures } : point;
}

function missedIn({ intervals = [] }: Point): IntervalResult[] {
  return intervals.filter(({ targets }) => targets?.some(({ met }) => met === false));
}
