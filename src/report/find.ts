/** The answer of a search in plain words, or as a table if there is one for each point of a sweep. */
import { settingLabel } from "../point.js";
import type { FindResult, Point, Search } from "../result.js";
import { addUp } from "../scenario/add-up.js";
import { changeText } from "./digits.js";
import { MISSING, UNRELIABLE_MARK } from "./figures.js";
import { cutShortLines, type Headline, headlineLines, headlineOf } from "./headline.js";
import { decisiveMeasures, isMeasure } from "./named.js";
import { planColumns, planLines, planStatement, whatIsShown } from "./plan.js";
import { confirmationNotes, disagreementNotes, unreliableNotes } from "./point-notes.js";
import {
  bottleneckColumn,
  measureColumns,
  namedInPoints,
  ownHeading,
  parameterNames,
  settingColumns,
  settingText,
  unitColumn,
  unitNote,
} from "./points.js";
import { objectiveCell, sidesOf, targetCells, targetLine, unreliableIn } from "./readings.js";
import { type Failure, outcomesOf, type SearchOutcome } from "./search-outcome.js";
import { titleLines, traceLines } from "./setting.js";
import { resultTable, type TableOptions } from "./table.js";
import {
  type Cell,
  columns,
  counted,
  type DetailedLine,
  paragraphs,
  printable,
  styled,
  type TableColumn,
} from "./text.js";
import { verdictCell } from "./verdicts.js";

/** The keys that variants set are shown if there are no more than these. */
const MOST_GIVEN = 3;
const MOST_UNDECIDED = 3;
const UNRELIABLE_ANSWER = `unreliable${UNRELIABLE_MARK}`;
const ONLY_THE_CHECK = "  The best settings rest on exact values: only the simulation that checks them is unreliable.";

const FAILURES: Readonly<Record<Failure, string>> = {
  "not finished": "The search was not finished.",
  undecided: "No answer: the figures do not decide whether some settings meet the targets.",
  "no objective": "No answer: some settings meet the targets, but the objective has no value there.",
  "nothing feasible": "No setting meets the targets.",
};

export function findTable(result: FindResult, options: TableOptions = {}): string {
  const colour = options.colour ?? false;
  const { best, scenario, searches } = result;
  const heading = [
    ...titleLines(scenario, colour),
    ...traceLines(result.points, scenario).map(printable),
    printable(goalLine(result)),
  ];
  if (Array.isArray(best)) {
    return paragraphs([
      heading,
      columns(overview(result), searches, colour),
      searchNotes(result),
      [pointsTried(result), ...cutShortLines(result, colour), ...headlineLines(searchHeadline(result), colour)],
    ]);
  }
  const text = paragraphs([
    heading,
    statementLines(statement(result), colour),
    searchNotes(result),
    [pointsTried(result), ...(best?.cutShort ? [] : cutShortLines(result, colour))],
  ]);
  if (!best) return text;
  const untitled = { ...best, scenario: { ...best.scenario, title: winnerHeading(best, result) } };
  return `${text}\n${resultTable(untitled, options)}`;
}

/** The headline over the best points of several searches. Undefined if none has an answer and nothing disagrees. */
export function searchHeadline({ best, verdict }: FindResult): Headline | undefined {
  const answers = [best].flat();
  const results = answers.filter((point) => point !== null);
  if (results.length === 0 && verdict !== "disagrees") return undefined;
  const lacking = answers.length - results.length;
  return headlineOf({
    verdict,
    results,
    rows: results.map((point) => verdictCell(point, decisiveMeasures(point)).text),
    gaps: lacking > 0 ? [`${lacking} of ${answers.length} searches found no answer`] : [],
  });
}

export function goalLine(result: FindResult): string {
  const { goal, points } = result;
  const targets = targetsOf(result);
  const constraints =
    targets.length > 0 ? `, subject to ${targets.join(" and ")}${goal.each ? " in every interval" : ""}` : "";
  return `Goal: ${goal.direction} ${goal.objective}${constraints}.${unitNote(points)}`;
}

function targetsOf({ scenario }: FindResult): string[] {
  return [(scenario.find as { subjectTo?: string[] } | undefined)?.subjectTo ?? []].flat();
}

/** The answer of a single search: the best setting, the runner-up, what is undecided, and the nearest miss. */
export function statement(result: FindResult): DetailedLine[] {
  if (result.goal.each) return planStatement(result);
  const { best, bestSoFar, runnerUp, nearMiss, undecided, failure } = placesOf(result);
  const entry = (label: string, point: Point | undefined, versus?: Point): DetailedLine[] => {
    if (!point) return [];
    const details = detailLines(point, result, versus).map(printable);
    return [{ text: printable(`${label}: ${choiceOf(point, result)}`), details }];
  };
  const others = undecided.length - MOST_UNDECIDED;
  return [
    ...(failure ? [{ text: FAILURES[failure], details: [] }] : entry("Best", best)),
    ...entry("Best so far", bestSoFar),
    ...entry("Runner-up", runnerUp, best),
    ...undecided.slice(0, MOST_UNDECIDED).flatMap((point) => entry("Undecided", point)),
    ...(others > 0 ? [{ text: `Undecided: ${counted(others, "more setting")}`, details: [] }] : []),
    ...entry("Nearest miss", nearMiss),
  ];
}

/** The points that the statement of a single search names. One that is undecided is not called a miss. */
function placesOf(result: FindResult): SearchOutcome & Partial<Record<"best" | "runnerUp" | "nearMiss", Point>> {
  const [[search, outcome]] = outcomesOf(result);
  const [best, runnerUp, nearest] = [search.best, search.runnerUp, search.nearMiss].map((at) => pointAt(result, at));
  return { ...outcome, best, runnerUp, nearMiss: nearest?.feasible === false ? nearest : undefined };
}

/** The lines below the statement or the overview: which of its figures are unreliable, and what disagrees. */
export function searchNotes(result: FindResult): string[] {
  const { best, points, swept, goal } = result;
  const label = (point: Point): string =>
    settingLabel(point, [...swept, ...(goal.each ? [] : goal.vary)]) || (goal.each ? "the plan" : "the given setting");
  const inGoal = (point: Point): string[] =>
    [goal.objective, ...targetsOf(result)].flatMap((expression) => unreliableIn(point, expression));
  if (!Array.isArray(best)) {
    const { best: winner, runnerUp, undecided, nearMiss } = placesOf(result);
    const stated = [winner, runnerUp, ...undecided.slice(0, MOST_UNDECIDED), nearMiss].filter((it) => it !== undefined);
    // The winner has a table of its own.
    const others = points.filter((point) => point !== winner);
    const notes = [
      ...whatIsShown(result),
      ...unreliableNotes(stated, inGoal, label),
      ...disagreementNotes(others, label),
    ];
    return notes.map(printable);
  }
  const winners = best.filter((point) => point !== null);
  const undecided = [...outcomesOf(result).values()].flatMap((outcome) => outcome.undecided.slice(0, 1));
  const doubted = winners.filter((point) => answerVerdict(point).text === UNRELIABLE_ANSWER);
  const judged = (point: Point): string[] => (point.feasible ? decisiveMeasures(point) : inGoal(point));
  return [
    ...(goal.each ? winners.flatMap((point) => planLines(point, goal.vary, label(point))) : []),
    ...whatIsShown(result),
    ...unreliableNotes([...winners, ...undecided], judged, label),
    ...(doubted.length > 0 && doubted.every(restsOnExactValues) ? [ONLY_THE_CHECK] : []),
    ...disagreementNotes(points, label),
    ...confirmationNotes(winners, [...new Set(winners.flatMap(decisiveMeasures))], label),
  ].map(printable);
}

/** The verdict carries the mark, since the unreliable estimate may have no column. */
function answerVerdict(point: Point): Cell {
  const cell = verdictCell(point, decisiveMeasures(point));
  return cell.text === "unreliable" ? { ...cell, text: UNRELIABLE_ANSWER } : cell;
}

function restsOnExactValues({ objective, targets = [] }: Point): boolean {
  return objective?.source === "exact" && targets.every(({ margin }) => margin.source === "exact");
}

function statementLines(entries: readonly DetailedLine[], colour: boolean): string[] {
  return entries.flatMap(({ text, details }, index) => [
    index === 0 ? styled(text, "bold", colour) : text,
    ...details.map((detail) => `  ${detail}`),
  ]);
}

function detailLines(point: Point, { goal }: FindResult, versus?: Point): string[] {
  const { objective, targets = [], reason } = point;
  if (!objective) return [reason ?? ""];
  const [value, other] = [objective.value, versus?.objective?.value];
  const gap =
    value !== null && other ? ` (${value === other ? "as good" : changeText((value - other) / Math.abs(other))})` : "";
  const own = goal.vary.includes(goal.objective)
    ? []
    : [`${goal.objective} = ${objectiveCell(point, goal.objective).text}${gap}`];
  return [...own, ...targets.map((target) => targetLine(point, target))];
}

/** A row for each search. Its verdict is that of `delay.mean` and the named measures at the best point. */
export function overview(result: FindResult): TableColumn<Search>[] {
  const { goal, searches, points, parameterUnits } = result;
  const outcomes = outcomesOf(result);
  const ofBest = (
    heading: string,
    cell: (point: Point) => string | Cell,
    otherwise = MISSING,
  ): TableColumn<Search> => ({
    heading,
    right: true,
    cell: ({ best }) => (best === null ? otherwise : cell(points[best])),
  });
  const given = parameterNames(searches);
  const targets = targetsOf(result);
  const winners = searches.flatMap(({ best }) => pointAt(result, best) ?? []);
  const inColumns = [goal.objective, ...targets.flatMap((target) => sidesOf(target).slice(1))];
  const others = namedInPoints(winners).filter((name) => !inColumns.some((text) => isMeasure(text, name)));
  const [bottleneck, unit] = [bottleneckColumn(points), unitColumn(points)];
  return [
    ...settingColumns(given.length <= MOST_GIVEN ? given : result.swept).map((column) => ({
      ...column,
      cell: (search: Search) => column.cell({ ...search, parameterUnits }),
    })),
    { ...ofBest(unit.heading, unit.cell, ""), right: false },
    ...(goal.each ? planColumns(result) : goal.vary.map((key) => ofBest(key, (point) => settingText(point, key)))),
    ...(goal.vary.includes(goal.objective) ? [] : [ofBest(goal.objective, (it) => objectiveCell(it, goal.objective))]),
    ...targets.flatMap((target, index) => [
      ofBest(target, (point) => targetCells(point, index).value),
      ofBest("margin", (point) => targetCells(point, index).margin),
    ]),
    ...others.flatMap((name) => measureColumns(name, winners)).map(({ heading, cell }) => ofBest(heading, cell, "")),
    { ...ofBest(bottleneck.heading, bottleneck.cell, ""), right: false },
    { heading: "runner-up", cell: ({ runnerUp }) => (runnerUp === null ? "" : choiceOf(points[runnerUp], result)) },
    {
      heading: "undecided",
      cell: (search) => {
        const [first, ...rest] = outcomes.get(search)?.undecided ?? [];
        return first && !goal.each ? choiceOf(first, result) + (rest.length > 0 ? ` and ${rest.length} more` : "") : "";
      },
    },
    {
      heading: ownHeading("verdict", points),
      cell: (search) => {
        if (search.best !== null) return answerVerdict(points[search.best]);
        const text = outcomes.get(search)?.failure ?? "";
        return { text, style: text === "nothing feasible" ? "red" : "yellow" };
      },
    },
  ];
}

export function pointsTried({ points, searches, goal }: FindResult): string {
  if (goal.each) return `Tried ${counted(addUp(searches.map(({ plan }) => plan?.tried ?? 0)), "plan")}.`;
  const methods = searches.every(({ method }) => method) ? [...new Set(searches.map(({ method }) => method))] : [];
  const how = methods.map((method) => (method === "grid" ? "the whole grid" : `by ${method}`)).join(" or ");
  const count = (label: string, test: (point: Point) => boolean): string[] => {
    const { length } = points.filter(test);
    return length > 0 ? [`${length} ${label}`] : [];
  };
  const tally = [
    ...count("feasible", ({ feasible }) => feasible === true),
    ...count("infeasible", ({ feasible, stable }) => feasible === false && stable),
    ...count("unstable", ({ stable, error }) => !stable && !error),
    ...count("not valid", ({ error }) => error === "bad-input"),
    ...count("undecided", ({ feasible, skipped }) => feasible === null && !skipped),
    ...count("too far behind to simulate", ({ skipped }) => skipped === true),
  ];
  return `Tried ${counted(points.length, "point")}${how && `, ${how}`}${tally.length > 0 ? ": " : ""}${tally.join(", ")}.`;
}

function pointAt({ points }: FindResult, index: number | null): Point | undefined {
  return index === null ? undefined : points[index];
}

export function winnerHeading(best: Point, result: FindResult): string {
  return result.goal.each ? "With the best plan" : `At ${choiceOf(best, result)}`;
}

function choiceOf(point: Point, { goal }: FindResult): string {
  return goal.vary.map((key) => `${key} = ${settingText(point, key)}`).join(", ") || "the given setting";
}
