/** Where a customer's time goes: for each station, the visits times the mean wait and the mean service. */
import { sum } from "simple-statistics";
import type { NetworkSummary, Result, StationSummary } from "../../../result.js";
import { listed } from "../../../scenario/text/wording.js";
import { bestValue, measureAt, type StationMeasure } from "../../../station-measures.js";
import { csvLine } from "../../csv.js";
import { significant } from "../../digits.js";
import { UNRELIABLE_MARK } from "../../figures.js";
import { figureCell, markNotes, marksIn, VAGUE_MARK } from "../../stations.js";
import { counted, printable } from "../../text.js";
import { type DrawnPlot, PADDING, standalone } from "../draw.js";
import { legendOf } from "../legend.js";
import { type Markup, markup } from "../markup.js";
import { BLUE, GREY, ORANGE, PURPLE } from "../palette.js";
import { keptDistinct, shortened, widthOf } from "../text-width.js";
import { Units, withUnit } from "../units.js";
import { rounded } from "./diagram.js";

const PARTS = {
  waiting: markup`fill="${ORANGE}"`,
  "in service": markup`fill="${BLUE}"`,
  blocked: markup`fill="${PURPLE}"`,
  "in service or blocked": markup`fill="${GREY}"`,
  "in calls": markup`fill="none" stroke="${GREY}" stroke-dasharray="3 2"`,
  "in calls or blocked": markup`fill="none" stroke="${PURPLE}"`,
  "in service or calls": markup`fill="${GREY}" fill-opacity="0.2" stroke="${GREY}"`,
};
type Part = keyof typeof PARTS;

const AFTER_SERVICE = { calls: "in calls", blocking: "blocked", both: "in calls or blocked" } as const;
/** The time of a call is counted at the station that is called. */
const NOT_ADDED: readonly Part[] = ["in calls", "in calls or blocked", "in service or calls"];

const [MOST_BARS, ROW, THICKNESS, LONGEST_NAME] = [15, 25, 16, 150];
/** The bars are said not to add up to the whole if they miss it by more than this share. */
const CLOSE = 0.02;

interface Bar {
  readonly name: string;
  readonly parts: readonly (readonly [Part, number])[];
  /** The marks of the figures that it rests on. */
  readonly marks: string;
}

/**
 * By Little's law, a station's throughput times a mean time is a mean number of customers, and that over the arrival
 * rate is a time per customer. Customers who circulate for ever have no arrival rate, and then the bars are the numbers.
 */
export function barsOf(result: Result, { stations }: NetworkSummary): Bar[] {
  const { throughput, failure } = result.measures;
  const arrivals = throughput ? bestValue(throughput) / (1 - (bestValue(failure) || 0)) : 1;
  return stations.map((station) => {
    const inputs = (["throughput", "wait.mean", "delay.mean"] satisfies StationMeasure[]).map((measure) =>
      measureAt(result, station.name, measure),
    );
    const [rate, wait, delay] = inputs.map(bestValue);
    const inexact = [...inputs, throughput].filter(
      (it) => it?.analytic?.kind !== "exact" || it.verdict === "disagrees",
    );
    // The wait is a part of the delay, so the delay's interval says how well the whole bar is known.
    const texts = inexact.map((it) =>
      it === inputs[1] ? figureCell(it).text.replace(VAGUE_MARK, "") : figureCell(it).text,
    );
    const marks = marksIn(texts.join());
    const parts = partsOf(station, wait, Math.max(0, delay - wait));
    return {
      name: station.name,
      parts: rate === 0 ? [] : parts.map(([part, time]) => [part, (time * rate) / arrivals]),
      marks,
    };
  });
}

/** `held` is the mean time for which a visit holds its server. */
function partsOf({ holds, service }: StationSummary, wait: number, held: number): [Part, number][] {
  const waiting: [Part, number] = ["waiting", wait];
  if (!holds) return [waiting, ["in service", held]];
  if (service === undefined)
    return [waiting, [holds === "blocking" ? "in service or blocked" : "in service or calls", held]];
  const own = Math.min(service, held);
  return [waiting, ["in service", own], [AFTER_SERVICE[holds], held - own]];
}

export function timeOf({ parts }: Bar): number {
  return sum(parts.filter(([part]) => !NOT_ADDED.includes(part)).map(([, time]) => time));
}

/** Undefined if no station has the figures. */
export function timePlot(result: Result, network: NetworkSummary, width: number): DrawnPlot | undefined {
  const all = barsOf(result, network);
  const known = all.filter((bar) => Number.isFinite(lengthOf(bar)));
  if (!known.some((bar) => lengthOf(bar) > 0)) return undefined;
  const isPerCustomer = "throughput" in result.measures;
  const { time } = new Units(result.scenario);
  const [title, label] = isPerCustomer
    ? ["Where a customer's time goes", withUnit("mean time per customer, over all its visits", time)]
    : ["Where the customers are", "mean number of customers"];

  const ranked = known.toSorted((first, second) => timeOf(second) - timeOf(first));
  const [bars, others] = known.length > MOST_BARS ? [ranked.slice(0, MOST_BARS), ranked.slice(MOST_BARS)] : [known, []];
  const inner = width - 2 * PADDING;
  const used = (Object.keys(PARTS) as Part[]).filter((part) =>
    bars.some(({ parts }) => parts.some(([own]) => own === part)),
  );
  const entries = used.map((part) => ({
    label: NOT_ADDED.includes(part) ? `${part} (not added)` : part,
    sample: segment(part, 4, 18, 1.5),
  }));
  const key = legendOf([entries], inner);
  const keyTop = ROW * bars.length + 14;
  const svg = standalone({ title, label, width }, keyTop + key.height, [
    rowsOf(bars, inner),
    markup`<g class="legend" transform="translate(0,${keyTop})">${key.content}</g>`,
  ]);

  const lacking = all.filter((bar) => !Number.isFinite(lengthOf(bar))).map(({ name }) => printable(name));
  const notes = [
    others.length > 0 &&
      `Not drawn: ${counted(others.length, "more station")}, with ${significant(sum(others.map(timeOf)), 3)} in all.`,
    lacking.length > 0 && `Not drawn, since a figure is missing or infinite: ${listed(lacking)}.`,
    used.some((part) => NOT_ADDED.includes(part)) && "The time of a call counts at the station that is called.",
    ...(isPerCustomer && lacking.length === 0 ? sumNotes(result, sum(known.map(timeOf))) : []),
    network.overlaps.includes("parallel") && "Parallel branches all count, although they run at the same time.",
    network.overlaps.includes("unseen") && "Attempts that go on after their caller has stopped waiting count in full.",
    ...markNotes(bars.map(({ marks }) => marks).join()),
  ].filter((note) => note !== false);
  const rows = known.flatMap(({ name, parts, marks }) =>
    parts.map((part) => [name, ...part, Number(!marks.includes(UNRELIABLE_MARK))]),
  );
  const csv = (heading: string): string => [["station", "part", heading, "reliable"], ...rows].map(csvLine).join("");
  return { name: "time-by-station", title, svg: svg.source, csv: csv("value"), labelledCsv: csv(label), notes };
}

/** Whether the stations account for the delay, and what they leave out. */
function sumNotes({ measures }: Result, total: number): string[] {
  const delay = bestValue(measures["delay.mean"]);
  const mean = Number.isFinite(delay) ? `, and delay.mean is ${figureCell(measures["delay.mean"], 3).text}` : "";
  const isShort = total < (1 - CLOSE) * delay;
  return [
    `The stations add up to ${significant(total, 3)}${mean}.`,
    ...(bestValue(measures.failure) > 0
      ? ["The bars are per arrival and count the visits that succeed; delay.mean is of the customers who succeed."]
      : []),
    ...(isShort ? ["Time between visits, such as a backoff, belongs to no station."] : []),
  ];
}

function rowsOf(bars: readonly Bar[], width: number): Markup {
  const names = keptDistinct(
    bars.map(({ name }) => printable(name)),
    (name) => shortened(name, LONGEST_NAME),
  );
  const values = bars.map((bar) => significant(timeOf(bar), 3) + bar.marks);
  const [nameWidth, valueWidth] = [names, values].map((texts) => Math.ceil(Math.max(...texts.map(widthOf))));
  const left = nameWidth + valueWidth + 20;
  const scale = (width - left - 1) / Math.max(...bars.map(lengthOf));
  const rows = bars.map(({ parts }, row) => {
    const segments = parts.map(([part, time], index) => {
      const before = sum(parts.slice(0, index).map(([, earlier]) => earlier));
      return time > 0 && segment(part, left + scale * before, scale * time, 0);
    });
    return markup`<g transform="translate(0,${8 + ROW * row})"><text y="12.5">${names[row]}</text><text x="${left - 8}" y="12.5" text-anchor="end">${values[row]}</text>${segments}</g>\n`;
  });
  return markup`<g class="bars">${rows}</g>`;
}

function segment(part: Part, x: number, width: number, y: number): Markup {
  return markup`<rect x="${rounded(x)}" y="${y}" width="${rounded(width)}" height="${THICKNESS}" ${PARTS[part]}/>`;
}

function lengthOf({ parts }: Bar): number {
  return sum(parts.map(([, time]) => time));
}
