/** The answer of a search in plain words, or as a table if there is one for each point of a sweep. */
import type { FindResult, Point, Reading, Search, TargetResult } from "../result.js";
import { percentage, significant } from "./digits.js";
import { plusMinus } from "./figures.js";
import { type Headline, headlineLines, headlineOf } from "./headline.js";
import { decisiveMeasures } from "./named.js";
import { parameterNames, parameterText, settingColumns, unitNote } from "./points.js";
import { resultTable, type TableOptions, titleLines } from "./table.js";
import { columns, counted, type DetailedLine, paragraphs, printable, styled, type TableColumn } from "./text.js";
import { verdictCell } from "./verdicts.js";

/** The keys that variants set are shown if there are no more than these. */
const MOST_GIVEN = 3;

export function findTable(result: FindResult, options: TableOptions = {}): string {
  const colour = options.colour ?? false;
  const { best, scenario, searches } = result;
  const heading = [...titleLines(scenario, colour), printable(goalLine(result))];
  if (Array.isArray(best)) {
    return paragraphs([
      heading,
      columns(overview(result), searches, colour),
      [pointsTried(result), ...headlineLines(searchHeadline(result), colour)],
    ]);
  }
  const text = paragraphs([heading, statementLines(statement(result), colour), [pointsTried(result)]]);
  if (!best) return text;
  const untitled = { ...best, scenario: { ...best.scenario, title: `At ${choiceOf(best, result)}` } };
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
  const constraints = targets.length > 0 ? `, subject to ${targets.join(" and ")}` : "";
  return `Goal: ${goal.direction} ${goal.objective}${constraints}.${unitNote(points)}`;
}

function targetsOf({ scenario }: FindResult): string[] {
  return [(scenario.find as { subjectTo?: string[] } | undefined)?.subjectTo ?? []].flat();
}

/** The answer of a single search: the best setting, the runner-up and the nearest miss. */
export function statement(result: FindResult): DetailedLine[] {
  const [search] = result.searches;
  const [best, runnerUp, nearMiss] = [search.best, search.runnerUp, search.nearMiss].map((at) => pointAt(result, at));
  const entry = (label: string, point: Point | undefined, versus?: Point): DetailedLine[] => {
    if (!point) return [];
    const details = detailLines(point, result, versus).map(printable);
    return [{ text: printable(`${label}: ${choiceOf(point, result)}`), details }];
  };
  const none =
    search.method === null
      ? "The search was not finished."
      : `No setting ${isUndecided(result, search) ? "is shown to meet" : "meets"} the targets.`;
  return [
    ...(best ? entry("Best", best) : [{ text: none, details: [] }]),
    ...entry("Runner-up", runnerUp, best),
    ...entry("Nearest miss", nearMiss),
  ];
}

function statementLines(entries: readonly DetailedLine[], colour: boolean): string[] {
  return entries.flatMap(({ text, details }, index) => [
    index === 0 ? styled(text, "bold", colour) : text,
    ...details.map((detail) => `  ${detail}`),
  ]);
}

function isUndecided({ points }: FindResult, { nearMiss }: Search): boolean {
  return nearMiss !== null && points[nearMiss].feasible !== false;
}

function detailLines(point: Point, { goal }: FindResult, versus?: Point): string[] {
  const { objective, targets = [], reason } = point;
  if (!objective) return [reason ?? ""];
  const [value, other] = [objective.value, versus?.objective?.value];
  const gap =
    value !== null && other ? ` (${value === other ? "as good" : percentage((value - other) / Math.abs(other))})` : "";
  const own = goal.vary.includes(goal.objective) ? [] : [`${goal.objective} = ${readingText(objective)}${gap}`];
  const simulated = point.run?.exactReplay ? "in this replay" : "simulated";
  return [...own, ...targets.map((target) => targetText(target, simulated))];
}

function targetText({ target, left, margin, met }: TargetResult, simulated: string): string {
  const { value, low, high, source } = margin;
  if (source === "none") return `${target}: undecided, since a measure in it has no value`;
  if (value === null) {
    const proof = met
      ? `met, by at least ${significant(low ?? 0, 3)}`
      : `missed, by at least ${significant(-(high ?? 0), 3)}`;
    return `${target}: ${met === null ? "undecided" : proof} (by a bound)`;
  }
  const half = source === "exact" ? 0 : Math.max((high ?? Infinity) - value, value - (low ?? -Infinity));
  const plusMinusHalf = half === 0 ? "" : ` ± ${significant(half, 2)}`;
  const outcome = met === null ? "undecided" : `${met ? "met" : "missed"} by ${significant(Math.abs(value), 3)}`;
  const figure = left === null ? "" : `${significant(left, half === 0 ? 5 : 4)}${plusMinusHalf}, `;
  return `${target}: ${figure}${outcome} (${source === "exact" ? "exact" : simulated})`;
}

function readingText({ value, low, high, source }: Reading): string {
  if (value === null) return "unknown";
  return source === "exact" || low === null || high === null
    ? significant(value)
    : plusMinus({ estimate: value, low, high });
}

export function overview(result: FindResult): TableColumn<Search>[] {
  const { goal, searches } = result;
  const ofBest = (heading: string, text: (point: Point) => string): TableColumn<Search> => ({
    heading,
    right: true,
    cell: (search) => {
      const point = pointAt(result, search.best);
      return point ? text(point) : "-";
    },
  });
  const given = parameterNames(searches);
  return [
    ...settingColumns<Search>(given.length <= MOST_GIVEN ? given : result.swept),
    ...goal.vary.map((key) => ofBest(key, ({ parameters }) => parameterText(parameters[key]))),
    ...(goal.vary.includes(goal.objective)
      ? []
      : [ofBest(goal.objective, ({ objective }) => (objective ? readingText(objective) : ""))]),
    ...targetsOf(result).flatMap((target, index) => {
      const number = (value: number | null | undefined, digits: number): string =>
        value == null ? "-" : significant(value, digits);
      return [
        ofBest(String(target), (point) => number(point.targets?.[index]?.left, 5)),
        ofBest("margin", (point) => number(point.targets?.[index]?.margin.low, 3)),
      ];
    }),
    {
      heading: "runner-up",
      cell: ({ runnerUp }) => (runnerUp === null ? "" : choiceOf(result.points[runnerUp], result)),
    },
    {
      heading: "verdict",
      cell: (search) => {
        if (search.best !== null)
          return verdictCell(result.points[search.best], decisiveMeasures(result.points[search.best]));
        const failure = isUndecided(result, search) ? "undecided" : "nothing feasible";
        return { text: search.method === null ? "not finished" : failure, style: "red" };
      },
    },
  ];
}

export function pointsTried({ points, searches }: FindResult): string {
  const methods = [...new Set(searches.map(({ method }) => method))].filter((method) => method !== null);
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
    ...count("undecided", ({ feasible }) => feasible === null),
  ];
  return `Tried ${counted(points.length, "point")}${how && `, ${how}`}${tally.length > 0 ? ": " : ""}${tally.join(", ")}.`;
}

function pointAt({ points }: FindResult, index: number | null): Point | undefined {
  return index === null ? undefined : points[index];
}

export function choiceOf({ parameters }: Point, { goal }: FindResult): string {
  return goal.vary.map((key) => `${key} = ${parameterText(parameters[key])}`).join(", ") || "the given setting";
}
