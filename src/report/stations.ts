/** The stations of a network as a table, a row each, and its bottleneck in words. */
import type { MeasureResult, NetworkSummary, Result, StationSummary } from "../result.js";
import { grouped, listed } from "../scenario/text/wording.js";
import { bestValue, measureAt, STATION_MEASURES, workingShare } from "../station-measures.js";
import { analyticText, estimateText, significant } from "./digits.js";
import { INFINITE, MISSING, marked, UNRELIABLE_MARK } from "./figures.js";
import { type Cell, counted, type TableColumn } from "./text.js";
import { isUnreliable, statusOf, VERDICT_STYLES } from "./verdicts.js";

const DIGITS = 4;
/** A row has no room for intervals, so an estimate is marked if its interval is wider than `agrees` allows. */
const WIDEST_INTERVAL = 0.1;
/** Exact utilisations that differ by less than this share are equal. */
const TIE = 1e-9;

const BOTTLENECK_MARK = "<";
const DISAGREES_MARK = "!";
export const VAGUE_MARK = "?";

const MARKS: readonly [mark: string, meaning: string][] = [
  [DISAGREES_MARK, "disagrees: see the table of measures"],
  [UNRELIABLE_MARK, "is unreliable, and may be far from the truth"],
  [VAGUE_MARK, "is not known to ±10%"],
  ["~", "rests on an approximation"],
];

const HELD = {
  calls: ["wait for calls", "at"],
  blocking: ["are blocked", "by"],
  both: ["are calling or blocked", "at"],
};

/** A station, with its figures in the order of `STATION_MEASURES`. An unlimited station has no utilisation. */
export interface StationRow extends StationSummary {
  readonly figures: readonly (MeasureResult | undefined)[];
}

interface StationRows {
  readonly shown: readonly StationRow[];
  /** A sentence on the stations that are left out, if any are. */
  readonly rest: readonly string[];
}

/** All stations in the scenario's order or, of more than `most`, the busiest, starting with the bottleneck. */
export function stationRows(result: Result, most: number): StationRows {
  const rows = (result.network?.stations ?? []).map((station) => ({
    ...station,
    figures: STATION_MEASURES.map((measure) => measureAt(result, station.name, measure)),
  }));
  if (rows.length <= most) return { shown: rows, rest: [] };
  const busyness = ({ name, load, figures: [utilisation] }: StationRow): number =>
    isBottleneck(result.network, name) ? Number.MAX_VALUE : ([bestValue(utilisation), load].find(Number.isFinite) ?? 0);
  const hidden = rows.sort((first, second) => busyness(second) - busyness(first)).splice(most);
  const having = (test: (measure: MeasureResult) => boolean, what: string): string[] => {
    const { length } = hidden.filter(({ figures }) => figures.some((measure) => measure && test(measure)));
    return length > 0 ? [`${what} at ${grouped(length)}`] : [];
  };
  const doubts = [
    ...having(({ verdict }) => verdict === "disagrees", "disagree"),
    ...having(isUnreliable, "are unreliable"),
    ...having(({ infinite }) => infinite === true, "are infinite"),
  ];
  return {
    shown: rows,
    rest: [
      `These are the ${most} busiest; --csv and --json have ${counted(hidden.length, "more station")}.`,
      ...(doubts.length > 0 ? [`Among those, figures ${listed(doubts)}.`] : []),
    ],
  };
}

export function isBottleneck(network: NetworkSummary | undefined, name: string): boolean {
  return name === network?.bottleneck?.station || name === network?.bottleneck?.heldBy;
}

/** `mark` gives a row's footnotes. The load has a column where it stands in for a utilisation. */
export function stationLayout({ run, network }: Result, mark: (row: StationRow) => string): TableColumn<StationRow>[] {
  const showsLoad = network?.bottleneck?.by === "load";
  return [
    {
      heading: "station",
      cell: ({ name }) => (isBottleneck(network, name) ? { text: `${name} ${BOTTLENECK_MARK}`, style: "bold" } : name),
    },
    { heading: "servers", right: true, optional: true, cell: serversText },
    { heading: "load", right: true, cell: ({ load }) => (showsLoad && load !== null ? significant(load, DIGITS) : "") },
    ...STATION_MEASURES.map((measure, index) => ({
      heading: measure.replace(".mean", ""),
      right: true,
      cell: ({ figures }: StationRow) => figureCell(figures[index]),
    })),
    { heading: "verdict", cell: (row) => (run ? verdictOf(row) : "") },
    { heading: "", cell: mark },
  ];
}

/** `3 × 8` for three replicas of eight servers. */
function serversText({ replicas, servers }: StationSummary): string {
  return `${replicas > 1 ? `${grouped(replicas)} × ` : ""}${servers === null ? "∞" : grouped(servers)}`;
}

/** The estimate or, without one, the analytic value, in a few digits and with the mark of any doubt. */
export function figureCell(measure: MeasureResult | undefined, digits = DIGITS): Cell {
  if (!measure) return { text: "" };
  const { simulation, analytic, infinite, verdict } = measure;
  const figure = simulation
    ? significant(Number(estimateText(simulation).estimate), digits)
    : analytic && analyticText(analytic, digits);
  const cell = marked(infinite ? INFINITE : (figure ?? MISSING), simulation);
  if (verdict === "disagrees") return { text: cell.text + DISAGREES_MARK, style: "red" };
  const isVague = simulation && simulation.high - simulation.low > 2 * WIDEST_INTERVAL * Math.abs(simulation.estimate);
  return isVague && !cell.style && verdict !== "agrees" ? { text: cell.text + VAGUE_MARK } : cell;
}

/** The marks in a text, each once. */
export function marksIn(text: string): string {
  return MARKS.map(([mark]) => (text.includes(mark) ? mark : "")).join("");
}

/** What the marks in a text mean. */
export function markNotes(text: string): string[] {
  return MARKS.flatMap(([mark, meaning]) => (text.includes(mark) ? `A figure with ${mark} ${meaning}.` : []));
}

/** The reasons for the figures of a row that are unreliable, infinite, missing or not exact; or for `all`. */
export function reasonsOf({ figures }: StationRow, all: boolean): (string | undefined)[] {
  return figures.map((measure) =>
    all || isUnreliable(measure) || (!measure?.simulation && measure?.analytic?.kind !== "exact")
      ? measure?.reason
      : undefined,
  );
}

function verdictOf({ figures }: StationRow): Cell {
  const statuses = figures.flatMap((measure) => (measure ? statusOf(measure) : []));
  if (statuses.includes("disagrees")) return { text: "disagrees", style: VERDICT_STYLES.disagrees };
  if (statuses.includes("unreliable")) return { text: "unreliable", style: "yellow" };
  const { length } = statuses.filter((status) => status === "agrees");
  if (length > 0 && length < statuses.length) return { text: `${length}/${statuses.length} agree`, style: "yellow" };
  const verdict = length > 0 ? "agrees" : statuses.includes("inconclusive") ? "inconclusive" : "unchecked";
  return { text: verdict, style: VERDICT_STYLES[verdict] };
}

/** `db` or, if its servers are held by another station, `app, held by db`. Empty without a bottleneck. */
export function bottleneckName({ network }: Result): string {
  const { station = "", heldBy } = network?.bottleneck ?? {};
  return heldBy === undefined ? station : `${station}, held by ${heldBy}`;
}

/** Which station is the bottleneck and, if its servers are held, how much of their time that takes. */
export function bottleneckLines(result: Result): string[] {
  const { stations = [], bottleneck } = result.network ?? {};
  const station = stations.find(({ name }) => name === bottleneck?.station);
  if (!station || !bottleneck) return [];
  const { by, heldBy } = bottleneck;
  const utilisation = measureAt(result, station.name, "utilisation");
  const figure = by === "load" ? significant(station.load ?? Number.NaN, 3) : figureCell(utilisation, 3).text;
  const line = `${BOTTLENECK_MARK} Bottleneck: ${station.name}, with the highest ${by} (${figure}).`;
  if (by === "load") {
    const isPartial = stations.some(({ holds, servers }) => holds && servers !== null);
    return isPartial ? [line, "  Servers that are held by calls or blocking may be busier than their load."] : [line];
  }
  const rivals = stations.filter((other) => other !== station && mayReach(result, other, station));
  const tie = rivals.length > 0 ? [`  It is not clearly busier than ${listed(rivals.map(({ name }) => name))}.`] : [];
  const percent = Math.round(100 * (1 - workingShare(result, station) / bestValue(utilisation)));
  if (!station.holds || percent < 1) return [line, ...tie];
  const extent = Number.isNaN(percent) ? "part" : `about ${percent}%`;
  const [state, where] = HELD[station.holds];
  return [
    line,
    `  For ${extent} of that time its servers ${state}${heldBy ? `, above all ${where} ${heldBy}` : ""}.`,
    ...tie,
  ];
}

/** Whether the utilisation of `other` equals that of `station` or, if they are estimates, their intervals meet. */
function mayReach(result: Result, other: StationSummary, station: StationSummary): boolean {
  const end = ({ name }: StationSummary, side: "low" | "high"): number => {
    const measure = measureAt(result, name, "utilisation");
    return measure?.simulation && measure.analytic?.kind !== "exact" ? measure.simulation[side] : bestValue(measure);
  };
  return end(other, "high") >= (1 - TIE) * end(station, "low");
}
