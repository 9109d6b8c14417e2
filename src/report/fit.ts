/** A fit as a scenario that runs as it stands, with the trace's statistics and the other fits in its comments. */
import { Document, isCollection, visit } from "yaml";
import type { Fit, FitResult, TraceStatistics } from "../fit-result.js";
import { estimateText, significant } from "./digits.js";
import { marked, span, UNRELIABLE_NOTE } from "./figures.js";
import { columns, counted, printable, type TableColumn } from "./text.js";

const short = (value: number): string => significant(value, 3);

export function fitScenario(result: FitResult): string {
  const { file, traffic, scenario, fits, best } = result;
  const unit = scenario.model === "event" ? String(scenario.unit ?? "s") : "slots";
  const summary = [
    `Fitted to ${file === null ? "a trace" : JSON.stringify(file)}. Times in ${unit}.`,
    ...trafficLines(traffic),
    "",
    ...comparison(result),
    "",
    conclusion(result),
    ...serviceNotes(result),
  ];
  const others = fits
    .filter(({ name }) => name !== best)
    .flatMap(({ name, arrivals }) => [`${name}:`, `  ${asYaml({ arrivals }, 1).trimEnd()}`]);
  return [comment(summary), asYaml(scenario, 2), comment(["The other fits:", ...others])].join("\n");
}

export function conclusion({ fits, best, good, tolerance }: FitResult): string {
  const { ratio, reason = "there is no delay to compare" } = fits.find(({ name }) => name === best) as Fit;
  const prediction = ratio === null ? reason : `its mean delay is ${short(ratio)} times the replay's`;
  if (good) return `Best fit: ${best}; ${prediction}.`;
  return `No fit is good: none comes within a factor of ${tolerance} of the replay. Rely on the replay, not on this one (${best}; ${prediction}).`;
}

function trafficLines({ customers, duration, rate, gaps, windows }: TraceStatistics): string[] {
  const layout: TableColumn<TraceStatistics["windows"][number]>[] = [
    { heading: "window", right: true, cell: ({ length }) => short(length) },
    { heading: "variance/mean of the count (Poisson: 1)", right: true, cell: ({ dispersion }) => short(dispersion) },
    { heading: "peak rate", right: true, cell: ({ peakRate }) => short(peakRate) },
  ];
  return [
    `${counted(customers, "arrival")} in ${significant(duration)}: a rate of ${significant(rate, 5)}.`,
    `Gaps: squared coefficient of variation ${short(gaps.scv)} (Poisson: 1), lag-1 correlation ` +
      `${gaps.correlation.toFixed(3)}, longest ${short(gaps.longest)}.`,
    ...(gaps.ties > 0.01
      ? [
          `${short(100 * gaps.ties)}% of the gaps are 0: either customers arrive in groups, ` +
            "or the timestamps are coarse and the replay overstates the delay.",
        ]
      : []),
    ...(windows.length > 0 ? ["", ...columns(layout, windows)] : []),
  ];
}

function comparison({ replay, fits }: FitResult): string[] {
  const name = replay.load === null ? "the replay" : `the replay, at load ${short(replay.load)}`;
  const layout: TableColumn<Pick<Fit, "name" | "delay" | "ratio" | "warnings">>[] = [
    { heading: "arrivals", cell: (row) => row.name },
    {
      heading: "delay.mean",
      right: true,
      cell: ({ delay }) => (delay ? marked(estimateText(delay).estimate, delay) : "-"),
    },
    { heading: "interval", cell: ({ delay }) => (delay ? span(delay) : "") },
    { heading: "ratio to the replay", right: true, cell: ({ ratio }) => (ratio === null ? "" : short(ratio)) },
    { heading: "", cell: ({ warnings }) => (warnings ? "rough" : "") },
  ];
  const note = "Rough: the run was short, and may be off by more than its interval. A larger run.budget helps.";
  const rows = [{ name, delay: replay.delay, ratio: null }, ...fits];
  return [
    ...columns(layout, rows),
    ...(rows.some(({ delay }) => delay?.reliable === false) ? [UNRELIABLE_NOTE] : []),
    ...(fits.some(({ warnings }) => warnings) ? [note] : []),
  ];
}

function serviceNotes({ placeholder, fittedService }: FitResult): string[] {
  if (placeholder) {
    return [
      "server.time is a placeholder, and the delays above hold for it alone. Fit again with your own server, as in",
      '  slotq fit FILE --time COLUMN server.count=4 "server.time=0.02 + 0.03 * tokens"',
    ];
  }
  return fittedService
    ? ["server.time has the mean and variance of the trace's service times, drawn independently."]
    : [];
}

function comment(lines: readonly string[]): string {
  return lines.map((line) => `${`# ${printable(line)}`.trimEnd()}\n`).join("");
}

/** Collections from `depth` down stand on one line. */
function asYaml(value: object, depth: number): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, path) {
      node.flow = path.filter(isCollection).length >= depth;
    },
    Scalar(_, node) {
      if (typeof node.value === "string") node.value = printable(node.value);
    },
  });
  return document.toString({ lineWidth: 0 });
}
