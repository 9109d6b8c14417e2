/** A fit as a scenario that runs as it stands, with the trace's statistics and the other fits in its comments. */
import { Document, isCollection, visit } from "yaml";
import type { Fit, FitMeasure, FitResult, ServiceFit, TraceStatistics } from "../fit-result.js";
import type { Estimate } from "../result.js";
import { significant } from "./digits.js";
import { MISSING, marked, UNRELIABLE_MARK } from "./figures.js";
import { timeUnit, traceLines } from "./setting.js";
import { type Cell, columns, counted, printable, type Style, type TableColumn, type TextTable } from "./text.js";

const short = (value: number): string => significant(value, 3);

export const FIT_STYLES: Readonly<Record<Fit["verdict"], Style>> = { good: "green", unclear: "yellow", bad: "red" };

export function fitScenario(result: FitResult): string {
  const { file, traffic, scenario, fits, best, replay } = result;
  const asText = <Row>({ layout, rows, footnotes }: TextTable<Row>): string[] =>
    rows.length > 0 ? ["", ...columns(layout, rows), ...footnotes] : [];
  const summary = [
    `Fitted to ${file === null ? "a trace" : JSON.stringify(file)}. Times in ${timeUnit(scenario)}.`,
    ...trafficLines(result),
    ...result.warnings.map((warning) => `Warning: ${warning}`),
    ...asText(windowTable(traffic)),
    ...result.services.flatMap((service) => asText(serviceTable(service))),
    ...asText(fitTable(result)),
    "",
    ...conclusion(result).split(/(?<=\.) (?=[A-Z])/),
    ...serviceNotes(result),
  ];
  const indented = (keys: object): string[] =>
    fittedYaml(keys, 1)
      .trimEnd()
      .split("\n")
      .map((line) => `  ${line}`);
  const others = fits
    .filter(({ name }) => name !== best)
    .flatMap(({ name, arrivals, schedule }) => [`${name}:`, ...indented({ schedule, arrivals })]);
  const { arrivals, queue, server, stations } = replay.scenario ?? {};
  const ofReplay = arrivals ? ["", "The replay:", ...indented({ arrivals, queue, server, stations })] : [];
  return [comment(summary), fittedYaml(scenario, 2), comment(["The other fits:", ...others, ...ofReplay])].join("\n");
}

export function bestFit({ fits, best }: FitResult): Fit {
  return fits.find(({ name }) => name === best) as Fit;
}

export function conclusion(result: FitResult): string {
  const { best, judgedBy, replay, tolerance } = result;
  const { verdict, measures, reason = "it has no figures to compare" } = bestFit(result);
  const pairs = judgedBy
    .filter((name) => measures[name] && replay.measures[name])
    .map(
      (name) =>
        `${name} is ${short(measures[name].estimate)} against the replay's ${short(replay.measures[name].estimate)}`,
    );
  const prediction = pairs.length > 0 ? pairs.join(", ") : reason;
  if (verdict === "bad") return `No fit is good. Rely on the replay, not on this one (${best}; ${prediction}).`;
  if (verdict === "unclear")
    return `No fit is good, but the log is too short to rule this one out (${best}; ${prediction}). Fit a longer log.`;
  const isFar = ({ ratio }: FitMeasure): boolean => ratio === null || Math.max(ratio, 1 / ratio) > tolerance;
  const remark = judgedBy.every((name) => replay.measures[name]?.estimate === 0)
    ? " Nobody waits in the replay, so that says little: fit again with fewer servers, or a higher arrivals.rate."
    : Object.values(measures).some(isFar)
      ? " The difference is negligible beside the service time, or within the noise of a log of this length."
      : "";
  return `Best fit: ${best}; ${prediction}.${remark}`;
}

export function trafficLines({ trace, traffic, patterns, scenario }: FitResult): string[] {
  const { customers, duration, rate, gaps } = traffic;
  const courses = { day: "follows the time of day", week: "follows the day of the week", none: "changes over the log" };
  return [
    ...traceLines([{ trace }], scenario),
    `${counted(customers, "arrival")} in ${significant(duration)}: a rate of ${significant(rate, 5)}.`,
    traffic.counted
      ? "The log gives only counts. Arrivals are placed at random within each interval, which hides any shorter bursts."
      : `Gaps: squared coefficient of variation ${short(gaps.scv)} (Poisson: 1), lag-1 correlation ` +
        `${gaps.correlation.toFixed(3)}, longest ${short(gaps.longest)}.`,
    ...(gaps.ties > 0.01
      ? [
          `${short(100 * gaps.ties)}% of the gaps are 0: either customers arrive in groups, ` +
            "or the timestamps are coarse and the replay overstates the wait.",
        ]
      : []),
    ...patterns.map(
      ({ period, step, lowestRate, highestRate }) =>
        `The rate ${courses[period ?? "none"]}: in steps of ${step} it lies between ${short(lowestRate)} and ${short(highestRate)}.`,
    ),
    ...(patterns.length === 0 ? ["No pattern over time stands out from chance and bursts."] : []),
  ];
}

function windowTable({ windows }: TraceStatistics): TextTable<TraceStatistics["windows"][number]> {
  return {
    layout: [
      { heading: "window", right: true, cell: ({ length }) => short(length) },
      { heading: "variance/mean of the count (Poisson: 1)", right: true, cell: ({ dispersion }) => short(dispersion) },
      { heading: "peak rate", right: true, cell: ({ peakRate }) => short(peakRate) },
    ],
    rows: windows,
    footnotes: [],
  };
}

export function serviceTable({
  key,
  mean,
  cv,
  candidates,
  best,
}: ServiceFit): TextTable<ServiceFit["candidates"][number]> {
  return {
    layout: [
      { heading: `${key} (mean ${short(mean)}, cv ${short(cv)})`, cell: ({ name }) => name },
      { heading: "distance from the log", right: true, cell: ({ distance }) => distance.toFixed(3) },
      { heading: "", cell: ({ name }) => (name === best ? { text: "chosen", style: "green" } : "") },
    ],
    rows: candidates,
    footnotes: [],
  };
}

type ComparedRow = Partial<Omit<Fit, "measures">> & {
  name: string;
  measures: Record<string, Estimate & Partial<FitMeasure>>;
};

export function fitTable({ replay, fits, judgedBy }: FitResult): TextTable<ComparedRow> {
  const name = replay.load === null ? "the replay" : `the replay, at load ${short(replay.load)}`;
  const rows: ComparedRow[] = [{ name, measures: replay.measures }, ...fits];
  const ofMeasure = (measure: string): TableColumn<ComparedRow>[] => [
    {
      heading: measure,
      right: true,
      cell: ({ measures: { [measure]: figure }, warnings }) =>
        figure ? marked(short(figure.estimate), warnings ? { reliable: false } : null) : MISSING,
    },
    {
      heading: "range",
      cell: ({ measures }) => {
        const range = measures[measure]?.range;
        return range ? `${significant(range.low, 2)} to ${significant(range.high, 2)}` : "";
      },
    },
  ];
  const figures = rows.flatMap(({ measures }) => Object.values(measures));
  const footnotes = [
    figures.some(({ range }) => range) &&
      "Range: what 9 in 10 logs of this length would show if the fit were the truth.",
    fits.some(({ warnings }) => warnings) &&
      `${UNRELIABLE_MARK} Rough: the run was short, and its figures may be off. A larger run.budget helps.`,
    ...new Set(fits.map(({ reason }) => reason && `${MISSING} No value: ${reason}.`)),
  ];
  return {
    layout: [
      { heading: "arrivals", cell: (row) => row.name },
      ...judgedBy.flatMap(ofMeasure),
      { heading: "fit", cell: ({ verdict }): Cell => ({ text: verdict ?? "", style: verdict && FIT_STYLES[verdict] }) },
    ],
    rows,
    footnotes: footnotes.filter((note) => typeof note === "string"),
  };
}

export function serviceNotes({ placeholder, fittedService, replay, judgedBy }: FitResult): string[] {
  if (placeholder) {
    return [
      "server.time is a placeholder, and the waits hold for it alone. Fit again with your own server, as in",
      '  slotq fit FILE --time COLUMN server.count=4 "server.time=0.02 + 0.03 * tokens"',
    ];
  }
  if (!fittedService) return [];
  const drawn = replay.withFittedService;
  return [
    "server.time is fitted to the trace's service times, and drawn independently.",
    ...(drawn
      ? [
          `That alone changes the replay's ${judgedBy[0]} to ${short(drawn.estimate)}, so it matters when the long services come.`,
        ]
      : []),
  ];
}

function comment(lines: readonly string[]): string {
  return lines.map((line) => `${`# ${printable(line)}`.trimEnd()}\n`).join("");
}

/** Collections from `depth` down stand on one line. */
export function fittedYaml(value: object, depth: number): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, path) {
      node.flow = path.filter(isCollection).length >= depth || node.items.length === 0;
    },
    Scalar(_, node) {
      if (typeof node.value === "string") node.value = printable(node.value);
    },
  });
  return document.toString({ lineWidth: 0 });
}
