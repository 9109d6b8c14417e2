import type { Command } from "commander";
import { csvLine, quotedCell } from "../../report/csv.js";
import { traceOf } from "../../scenario/model/trace.js";
import { logsWork, type Visit } from "../../simulation/visit-log.js";
import { EXIT } from "../exit.js";
import { example, type ScenarioFlags, scenarioCommand, variantOption, wholeNumber } from "../flags.js";
import { loadDesign } from "../input.js";
import { requireOutputs } from "../outputs.js";
import { complain, printAll } from "../terminal.js";
import { writeInterruptibly } from "../writing.js";

const COLUMNS = ["customer", "class", "station", "arrival", "start", "end", "fate"];
/** The characters written at a time. */
const PIECE = 2 ** 16;

interface LogFlags extends ScenarioFlags {
  readonly count?: number;
  readonly variant?: string;
  readonly out?: string;
}

export function logCommand(): Command {
  return scenarioCommand("log")
    .description("print a CSV row for each customer of one run: its arrival, start, end and fate")
    .option("-n, --count <n>", "how many rows (default: 10000, or all of a trace)", wholeNumber(1))
    .addOption(variantOption())
    .option("--out <file>", "write the rows to a file, and print nothing")
    .addHelpText("after", example("slotq log gi-gi-1 --count 1000 --out customers.csv"))
    .action(writeLog);
}

async function writeLog(source: string, overrides: string[], flags: LogFlags): Promise<void> {
  const { design, inputs } = await loadDesign(source, overrides, flags);
  const { logStudy } = await import("../../study/log.js");
  const { model, visits, warnings } = logStudy(design, flags);
  requireOutputs(flags, inputs);
  const columns = [...COLUMNS, ...(logsWork(model) ? ["work"] : []), ...(traceOf(model) ? ["row"] : [])];
  const pieces = csvPieces(visits, columns);
  if (flags.out === undefined) await printAll(pieces);
  else if (!(await writeInterruptibly(flags.out, pieces))) {
    complain("interrupted", `${flags.out} was not written.`);
    process.exitCode = EXIT.interrupted;
  }
  for (const warning of warnings) complain("warning", warning);
}

function* csvPieces(visits: Iterable<Visit>, columns: readonly string[]): Generator<string> {
  const cells = new Map<string | null, string>([[null, ""]]);
  const text = (name: string | null): string => {
    if (!cells.has(name)) cells.set(name, quotedCell(name as string));
    return cells.get(name) as string;
  };
  let piece = csvLine(columns);
  for (const { customer, class: name, station, arrival, start, end, fate, work, row } of visits) {
    piece += `${customer},${text(name)},${text(station)},${arrival},${start ?? ""},${end ?? ""},${fate ?? ""}`;
    if (work !== undefined) piece += `,${work ?? ""}`;
    piece += row === undefined ? "\n" : `,${row}\n`;
    if (piece.length < PIECE) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}
