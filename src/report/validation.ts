/** A validation report as tables of text, and those as Markdown or for a terminal. */
import type { CaseOutcome, MeasureOutcome, ReportSection, ValidationReport } from "../validation-result.js";
import { estimateText, significant } from "./digits.js";
import { counted, printable, styled } from "./text.js";

const COLUMNS = ["case", "measure", "expected", "solved", "simulated", "verdict"];
const SOLVED_DIGITS = 12;

const RULE =
  "The solver must give each expected value within the case's tolerance, and the simulation must not contradict it. " +
  "A confidence interval sometimes misses a true value, so a miss counts only if a longer, independent run confirms it.";

export function tallyLine({ passed, failed }: ValidationReport): string {
  return `${passed} passed, ${failed} failed`;
}

/** Every table of the report, failures first. */
export function validationTables({ cases, sections }: ValidationReport): ReportSection[] {
  const failed = cases.filter(({ verdict }) => verdict === "failed");
  const origins = cases.flatMap(({ id, origin }) => (origin ? [[id, origin]] : []));
  return [
    { title: "Failures", text: "", columns: [...COLUMNS, "reason"], rows: failed.flatMap(failureRows) },
    {
      title: "Cases",
      text: RULE,
      columns: COLUMNS,
      rows: cases.flatMap(({ id, measures }) => measures.map((measure) => rowOf(id, measure))),
    },
    ...sections,
    { title: "Where the expected values come from", text: "", columns: ["case", "origin"], rows: origins },
  ].filter(({ rows }) => rows.length > 0);
}

export function validationMarkdown(report: ValidationReport): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(escaped).join(" | ")} |`;
  const unfinished = report.interrupted ? " The run was interrupted: only the finished cases are listed." : "";
  const blocks = [
    "# Validation report",
    `slotq ${report.version}: ${tallyLine(report)}.${unfinished}`,
    ...validationTables(report).flatMap(({ title, text, columns, rows }) => [
      `## ${escaped(title)}`,
      escaped(text),
      [columns, columns.map(() => "---"), ...rows].map(line).join("\n"),
    ]),
  ];
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}

/** A line a case, and one for each of its failures. Failures come last, so that they stay on the screen. */
export function validationSummary({ cases }: ValidationReport, colour: boolean): string {
  const linesOf = (outcome: CaseOutcome): string[] => {
    const { id, verdict, measures } = outcome;
    const word = styled(verdict, verdict === "passed" ? "green" : "red", colour);
    const failures = failureRows(outcome).map(([, measure, expected, solved, simulated, , reason]) =>
      measure === "" ? reason : `${measure}: expected ${expected}, solved ${solved}, simulated ${simulated}: ${reason}`,
    );
    return [
      `${word}  ${printable(id)}${measures.length > 0 ? ` (${counted(measures.length, "measure")})` : ""}`,
      ...failures.map((failure) => `        ${printable(failure)}`),
    ];
  };
  return ["passed", "failed"]
    .flatMap((kind) => cases.filter(({ verdict }) => verdict === kind).flatMap(linesOf))
    .map((line) => `${line}\n`)
    .join("");
}

function failureRows({ id, reason, measures }: CaseOutcome): string[][] {
  return [
    ...(reason === undefined ? [] : [[id, "", "", "", "", "failed", reason]]),
    ...measures.flatMap((measure) => (measure.reason === undefined ? [] : [[...rowOf(id, measure), measure.reason]])),
  ];
}

function rowOf(id: string, { measure, expected, solved, simulated, verdict }: MeasureOutcome): string[] {
  const text = simulated && estimateText(simulated);
  return [
    id,
    measure,
    significant(expected, SOLVED_DIGITS),
    solved ? significant(solved.value, SOLVED_DIGITS) + (solved.kind === "exact" ? "" : ` (${solved.kind})`) : "-",
    text ? `${text.estimate} (${text.low} to ${text.high}${simulated.reliable === false ? ", unreliable" : ""})` : "-",
    verdict,
  ];
}

/** Text that stays text: it cannot end a cell, or start a tag, a link or emphasis. */
function escaped(text: string): string {
  return printable(text).replace(/[\\|<&*_`]|\](?=\()/g, "\\$&");
}
