import { readFileSync } from "node:fs";
import { Command } from "commander";
import type { Progress } from "../../result.js";
import { ScenarioError } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import { decodeText } from "../../scenario/text/encoding.js";
import { Unstable } from "../../study/errors.js";
import { EXIT } from "../exit.js";
import { fileStatus } from "../files.js";
import { example, type RunnerFlags, type ScenarioFlags, seedOption, svgOption, workersOption } from "../flags.js";
import { bundledScenarios, type LoadedDesign, loadDesign, overridesIn } from "../input.js";
import { runInterruptibly } from "../interruptible.js";
import { requireOutputs, type UsedFile } from "../outputs.js";
import { writeSvgs } from "../svg-folder.js";
import { asJson, complain, print } from "../terminal.js";
import { writeAtomically } from "../writing.js";

/** The keys of a trace that are also flags. */
// biome-ignore format: a list
const TRACE_FLAGS = [
  "sheet", "time", "gaps", "count", "interval", "cumulative", "from", "to", "timeUnit", "dateOrder", "timeZone", "durationFormat", "decimal",
] as const;

interface FitFlags extends ScenarioFlags, RunnerFlags, Partial<Record<(typeof TRACE_FLAGS)[number], string | true>> {
  readonly where?: string[];
  readonly json?: boolean;
  readonly html?: string;
  readonly svg?: string;
}

/** The fit replaces this service time with its own. Any value will do that is not an integer. */
const PLACEHOLDER_TIME = 0.5;

export function fitCommand(): Command {
  const command = new Command("fit")
    .description("describe measured arrivals, and print a scenario that models them")
    .argument("<file>", "a log of arrivals or of their counts, or a scenario with a trace")
    .argument("[key=value...]", "the server and other keys, such as server.count=4 or arrivals.dateOrder=dmy")
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--time <column>", "the column that holds the times, or several to be joined, such as date,time")
    .option("--gaps <column>", "the column of times between arrivals, in place of --time")
    .option("--count <column>", "the column that says how many arrive in each row's interval")
    .option("--interval <length>", "with --count, the length of a row's interval, such as 5min")
    .option("--cumulative", "the column in --count is a running total")
    .option("--where <condition>", 'the rows to keep, such as "status = 200"; may be repeated', collected)
    .option("--from <time>", "leave out the rows before this time of the log, or before a length such as 10min")
    .option("--to <time>", "leave out the rows at this time and after it")
    .option("--time-unit <unit>", "the unit of the times, such as ms; d for a spreadsheet's dates")
    .option("--date-order <order>", "dmy, mdy or ymd, for dates such as 03/04/24")
    .option("--time-zone <place>", "whose clocks the timestamps show, such as Europe/Berlin")
    .option("--duration-format <format>", "hh:mm or mm:ss, for durations such as 03:20")
    .option("--decimal <mark>", "point or comma, for numbers such as 1,234")
    .option("--json", "print the trace's statistics, the fits and the scenario as JSON")
    .option("--html <file>", "also write a page with the traffic over time and each fit against the log")
    .addOption(svgOption())
    .addOption(seedOption());
  const examples = example(
    "slotq fit requests.csv --time TIMESTAMP > fitted.yaml",
    'slotq fit requests.csv --time TIMESTAMP server.count=4 "server.time=0.02 + 0.03 * tokens"',
    "slotq fit calls.csv --time start --count calls server.count=20 server.time=180 --html fit.html",
  );
  return command.addOption(workersOption()).addHelpText("after", examples).action(fit);
}

async function fit(source: string, given: string[], flags: FitFlags): Promise<void> {
  const flagged = TRACE_FLAGS.filter((key) => flags[key] !== undefined);
  const words = [...given, ...flagged.map((key) => `arrivals.${key}=${JSON.stringify(flags[key])}`)];
  // A condition may also be written as in a scenario, as { column: value }.
  const conditions = flags.where?.map((text) => (/^\s*\{/.test(text) ? text : JSON.stringify(text)));
  if (conditions) words.push(`arrivals.where=[${conditions.join(", ")}]`);
  const placeholder = !isScenario(source) && !words.some((word) => /^(server(\.time\b.*)?|stations\b.*)=/.test(word));
  const { design, inputs } = isScenario(source)
    ? await loadDesign(source, words, flags, { mattersElsewhere })
    : await designAround(source, words, flags, placeholder);
  requireOutputs({ html: flags.html, svg: flags.svg }, inputs);
  if (!design.isSingle) {
    throw new ScenarioError([
      { cause: "a fit takes one setting, not a sweep", remedy: "Add sweep=null or variants=null." },
    ]);
  }
  const model = design.firstModel();
  const [{ fitTrace }, { separateRuns, simulateStudy }, { withArrivalsPlaced }, { conclusion, fitScenario }] =
    await Promise.all([
      import("../../traces/fit/index.js"),
      import("../../study/simulate.js"),
      import("../../simulation/replay/placement.js"),
      import("../../report/fit.js"),
    ]);
  const result = await runInterruptibly(flags, (options) => {
    // The figures of a candidate are not shown, since they could be taken for those of the fit.
    const onProgress = ({ stage, done, total }: Progress): void => options.onProgress?.({ stage, done, total });
    const quiet = { ...options, onProgress };
    return fitTrace({
      scenario: design.scenario,
      model,
      placed: withArrivalsPlaced(model, { seed: model.run.seed, stage: "fit", index: 0 }),
      placeholder,
      simulate: (own) => simulateStudy(own, quiet).catch(instability),
      separateRuns: (...asked) => separateRuns(...asked, quiet),
    }).catch((error) => interruption(error, options.signal));
  });
  if (!result) return;
  if (flags.html !== undefined)
    writeAtomically(flags.html, (await import("../../report/html/fit/fit-page.js")).fitPage(result));
  print(flags.json ? asJson(result) : fitScenario(result));
  for (const warning of [...result.warnings, ...(result.good ? [] : [conclusion(result)])])
    complain("warning", warning);
  if (flags.svg !== undefined)
    writeSvgs(flags.svg, (await import("../../report/html/fit/fit-page.js")).fitPlots(result));
}

/** A replay has no use for these keys, but the fitted models are run with them. */
function mattersElsewhere(key: string): boolean {
  return key.startsWith("run.");
}

function collected(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function isScenario(source: string): boolean {
  if (/\.json$/i.test(source)) return !holdsRows(source);
  return source === "-" || /\.ya?ml$/i.test(source) || (!fileStatus(source) && bundledScenarios().has(source));
}

/** A scenario in JSON is one object. A log is a list, one object after another, or one around a list of objects. */
function holdsRows(path: string): boolean {
  const status = fileStatus(path);
  if (!status?.isFile()) return false;
  if (status.size > LIMITS.size) return true;
  const text = decodeText(readFileSync(path));
  const hasScenarioKeys = /"arrivals"\s*:\s*\{|"process"\s*:\s*"trace"/.test(text);
  return /^\s*\[|\}\s*[\r\n]\s*\{/.test(text) || (/:\s*\[\s*\{/.test(text) && !hasScenarioKeys);
}

async function designAround(
  file: string,
  words: string[],
  { seed }: FitFlags,
  placeholder: boolean,
): Promise<LoadedDesign> {
  const { openDesign } = await import("../../traces/open-design.js");
  const overrides: Record<string, unknown> = { ...overridesIn(words), ...(seed !== undefined && { "run.seed": seed }) };
  const server = placeholder && (overrides.model ?? "event") === "event" ? { server: { time: PLACEHOLDER_TIME } } : {};
  const model = Object.keys(overrides).some((key) => /^stations\b/.test(key)) ? "network" : "event";
  const inputs: UsedFile[] = [];
  const onRead = (path: string, role: string): unknown => inputs.push({ path, role });
  const scenario = { model, arrivals: { process: "trace", file }, ...server };
  return { design: await openDesign(scenario, ".", { overrides, onRead, mattersElsewhere }), inputs };
}

function instability(error: unknown): string {
  if (error instanceof Unstable) return error.message;
  throw error;
}

/** An interrupted fit prints nothing, since the best of some of the candidates would mislead. */
function interruption(error: unknown, signal?: AbortSignal): undefined {
  if (!signal?.aborted) throw error;
  complain("interrupted", "no fit was chosen.");
  process.exitCode = EXIT.interrupted;
}
