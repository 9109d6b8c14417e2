/** The line that sums up a run, a sweep or a search. It says "agrees" only if the measures that matter do. */
import type { MeasureResult, Result, Verdict } from "../result.js";
import { grouped, listed } from "../scenario/text/wording.js";
import { confidenceOf, levelText } from "./confidence.js";
import { significant } from "./digits.js";
import { decisiveMeasures } from "./named.js";
import { printable, type Style, styled } from "./text.js";
import { isUnreliable, PARTLY_CHECKED, statusOf, VERDICT_STYLES } from "./verdicts.js";

export interface Headline {
  /** A verdict, or "partly checked". */
  readonly word: string;
  /** Green only for a complete result. */
  readonly style: Style;
  /** What follows the word. */
  readonly rest: string;
  /** What `agrees` tests, if a row says it. */
  readonly notes: readonly string[];
}

interface HeadlineInput {
  /** The `verdict` of the whole. */
  readonly verdict: Verdict;
  /** The run, the points of a sweep that are not unstable, or the best points of a search. */
  readonly results: readonly Result[];
  /** The verdict of each row of the table. */
  readonly rows: readonly string[];
  /** Measures that the rows judge, besides the decisive ones. */
  readonly shown?: readonly string[];
  /** Why the whole is not complete even if every result is, such as "1 point could not be run". */
  readonly gaps?: readonly string[];
}

/** The measures of which the same can be said at the same number of points. */
interface Group {
  readonly names: string[];
  readonly predicate: Predicate;
  readonly count: number;
  readonly total: number;
}

/** In the singular and in the plural. */
type Predicate = readonly [string, string];

const AGREES: Predicate = ["agrees", "agree"];
const UNCHECKED: Predicate = ["was not checked", "were not checked"];
const INCONCLUSIVE: Predicate = ["is inconclusive", "are inconclusive"];
const UNRELIABLE: Predicate = ["is unreliable", "are unreliable"];
const INFINITE: Predicate = ["is infinite", "are infinite"];
const MOST_DOUBTS = 4;
/** More measures than these are counted, not named. */
const MOST_AGREEING = 3;

/** Undefined where nothing was simulated or expected. */
export function headlineOf({ verdict, results, rows, shown = [], gaps = [] }: HeadlineInput): Headline | undefined {
  if (verdict === "unchecked" && !results.some(({ run }) => run)) return undefined;
  const notes = rows.some((row) => row === "agrees" || row === PARTLY_CHECKED) ? meaningOfAgrees(results) : [];
  const tally = rows.some(Boolean) ? ` (${tallyOf(rows)})` : "";
  if (verdict === "disagrees") return { word: verdict, style: "red", rest: `${tally}.`, notes };
  const agreeing = (result: Result): boolean =>
    decisiveMeasures(result).every((name) => statusOf(result.measures[name]) === "agrees");
  if (verdict === "agrees" && gaps.length === 0 && results.length > 0 && results.every(agreeing)) {
    const inPart = shown.length > 0 && rows.some((row) => row !== "agrees" && row !== "unstable");
    const scope = inPart ? ` on ${listed([...new Set(results.flatMap(decisiveMeasures))])}` : "";
    return { word: verdict, style: "green", rest: `${scope}${tally}.`, notes };
  }
  const doubts = groupsOf(results, (result) => [...new Set([...decisiveMeasures(result), ...shown])], doubtsAbout);
  const clauses = [
    ...(doubts.length > 0 ? agreement(results) : []),
    ...doubts.slice(0, MOST_DOUBTS).map(clauseOf),
    ...(doubts.length > MOST_DOUBTS ? ["the table has the rest"] : []),
    ...gaps,
  ];
  const isDoubtful = verdict === "agrees" || rows.includes("unreliable");
  const word = verdict === "agrees" ? PARTLY_CHECKED : verdict;
  const needsTally = (results.length > 1 || gaps.length > 0) && rows.some((row) => row !== word);
  return {
    word,
    style: isDoubtful ? "yellow" : VERDICT_STYLES[verdict],
    rest: `${needsTally ? tally : ""}${clauses.length > 0 ? `. ${clauses.join("; ")}` : ""}.`,
    notes,
  };
}

/** `Verdict: agrees (8 agree, 1 unstable).`, and its notes. */
export function headlineLines(headline: Headline | undefined, colour: boolean): string[] {
  if (!headline) return [];
  const { word, style, rest, notes } = headline;
  return [`Verdict: ${styled(word, style, colour)}${printable(rest)}`, ...notes.map((it) => styled(it, "dim", colour))];
}

/** The line that marks a result which the time limit ended, if it is one. */
export function cutShortLines({ cutShort }: Pick<Result, "cutShort">, colour = false): string[] {
  return cutShort
    ? [styled("Cut short by the time limit: these figures are from what was finished.", "yellow", colour)]
    : [];
}

/** `8 agree, 1 unstable`. The rows are counted in the order in which they first come. */
export function tallyOf(rows: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const row of rows) if (row !== "") counts.set(row, (counts.get(row) ?? 0) + 1);
  const parts = [...counts].map(([row, count]) => `${grouped(count)} ${count === 1 ? row : row.replace(/s$/, "")}`);
  return parts.join(", ");
}

function doubtsAbout(measure: MeasureResult): Predicate[] {
  if (measure.infinite) return [INFINITE];
  const unchecked = measure.verdict === "unchecked" ? [UNCHECKED] : [];
  if (isUnreliable(measure)) return [...unchecked, UNRELIABLE];
  return measure.verdict === "inconclusive" ? [INCONCLUSIVE] : unchecked;
}

/** The measures that agree at the most points. A loss that is 0 by construction is no evidence, and is left out. */
function agreement(results: readonly Result[]): string[] {
  const namesIn = ({ measures }: Result): string[] =>
    Object.keys(measures).filter((name) => name !== "loss" || measures.loss.analytic?.value !== 0);
  const groups = groupsOf(results, namesIn, (measure) => (statusOf(measure) === "agrees" ? [AGREES] : []));
  const [widest] = groups.sort((first, second) => second.count - first.count);
  if (!widest) return [];
  const { names, count, total } = widest;
  const isAllThatWasChecked = results.every((result) =>
    namesIn(result).every((name) => names.includes(name) || result.measures[name].verdict === "unchecked"),
  );
  if (count < total) return [clauseOf(widest)];
  if (!isAllThatWasChecked) {
    const clause = names.length > MOST_AGREEING ? `${names.length} measures agree` : `Only ${clauseOf(widest)}`;
    return [total > 1 ? `${clause} at every point` : clause];
  }
  return [
    `Only ${listed(names)} ${names.length === 1 ? "was checked, and it agrees" : "were checked, and they agree"}`,
  ];
}

function groupsOf(
  results: readonly Result[],
  namesIn: (result: Result) => readonly string[],
  predicatesOf: (measure: MeasureResult) => readonly Predicate[],
): Group[] {
  const counts = new Map<string, Map<Predicate, number>>();
  for (const result of results) {
    for (const name of namesIn(result)) {
      if (!Object.hasOwn(result.measures, name)) continue;
      const ofName = counts.get(name) ?? new Map<Predicate, number>();
      counts.set(name, ofName);
      for (const predicate of predicatesOf(result.measures[name]))
        ofName.set(predicate, (ofName.get(predicate) ?? 0) + 1);
    }
  }
  const groups: Group[] = [];
  for (const [name, ofName] of counts) {
    for (const [predicate, count] of ofName) {
      const same = groups.find((group) => group.predicate === predicate && group.count === count);
      if (same) same.names.push(name);
      else groups.push({ names: [name], predicate, count, total: results.length });
    }
  }
  return groups;
}

function clauseOf({ names, predicate, count, total }: Group): string {
  const where = count < total ? ` at ${grouped(count)} of ${grouped(total)} points` : "";
  return `${listed(names)} ${predicate[names.length === 1 ? 0 : 1]}${where}`;
}

function meaningOfAgrees(results: readonly Result[]): string[] {
  const random = results.filter(({ run }) => run && !run.exactReplay);
  if (random.length === 0) return [];
  const meaning = '"agrees" means known to ±10% and not contradicted at the 99.9% level';
  const confidence = confidenceOf(random);
  if (confidence === undefined) return [`${meaning}.`];
  const count = grouped(Number(significant(1 / (1 - confidence), 2)));
  return [`${meaning}; one ${levelText(confidence)} interval in ${count} misses the true value.`];
}
