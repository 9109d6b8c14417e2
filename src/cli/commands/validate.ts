import { dirname, extname, join } from "node:path";
import { Command } from "commander";
import { counted } from "../../report/text.js";
import { tallyLine, validationMarkdown, validationSummary } from "../../report/validation.js";
import { ScenarioError } from "../../scenario/error.js";
import { type ReferenceCase, readCases, selectCases } from "../../study/validation/cases.js";
import { EXIT } from "../exit.js";
import { bundledFiles, fileLabel, fileStatus, filesIn, readText } from "../files.js";
import { example, type RunnerFlags, seedOption, wholeNumber, withRunnerFlags } from "../flags.js";
import { runInterruptibly } from "../interruptible.js";
import { requireSeparate } from "../outputs.js";
import { asJson, complain, hasColour, print } from "../terminal.js";
import { makeFolder, requireWritable, writeAtomically } from "../writing.js";

interface ValidateFlags extends RunnerFlags {
  readonly budget?: number;
  readonly seed?: number;
  readonly filter?: string;
  readonly json?: boolean;
  readonly out: string;
}

export function validateCommand(): Command {
  return withRunnerFlags(new Command("validate"))
    .description("run reference cases on both sides and write the validation report")
    .argument("[files...]", "JSON files of cases, or folders of them (default: the bundled cases)")
    .option("--filter <ids>", "only cases whose id contains one of these, between commas; gi-* matches whole ids")
    .option("--budget <customers>", "the most to simulate for a case (default: its own, or 2e7)", wholeNumber(1))
    .addOption(seedOption())
    .option("--json", "print the report as JSON")
    .option("--out <path>", "a folder for validation.html, .md and .json, or the name of one of them", "reports")
    .addHelpText("after", example("slotq validate --filter 'gi-*' --budget 1e6", "slotq validate my-cases.json"))
    .action(runValidation);
}

async function runValidation(paths: string[], flags: ValidateFlags): Promise<void> {
  const files = caseFiles(paths);
  const cases = filtered(await loadCases(files, paths), flags.filter);
  const stem = /\.(json|md|html)$/.test(flags.out) ? flags.out.replace(/\.\w+$/, "") : join(flags.out, "validation");
  const [markdown, json, html] = [`${stem}.md`, `${stem}.json`, `${stem}.html`];
  requireSeparate(
    [markdown, json, html].map((path) => ({ path, role: `the report's ${extname(path)} file` })),
    files.map((path) => ({ path, role: "a file of cases" })),
  );
  makeFolder(dirname(stem));
  for (const file of [markdown, json, html]) requireWritable(file);

  const { validate } = await import("../../study/validation/index.js");
  const report = await runInterruptibly(flags, (options) => validate(cases, flags, options), { noun: "cases" });
  writeAtomically(markdown, validationMarkdown(report));
  writeAtomically(json, asJson(report));
  const { validationPage } = await import("../../report/html/validation-page.js");
  writeAtomically(html, validationPage(report));

  print(flags.json ? asJson(report) : validationSummary(report, hasColour()));
  if (report.interrupted) complain("warning", `Interrupted after ${report.cases.length} of ${cases.length} cases.`);
  const closing = `The report is in ${html}, ${markdown} and ${json}.\n${tallyLine(report)}\n`;
  (flags.json ? process.stderr : process.stdout).write(closing);
  if (report.failed > 0) process.exitCode ??= EXIT.failed;
}

function caseFiles(paths: readonly string[]): string[] {
  if (paths.length === 0) return bundledFiles("validation", ".json");
  return paths.flatMap((path) => (fileStatus(path)?.isDirectory() ? filesIn(path, ".json") : [path]));
}

async function loadCases(files: readonly string[], paths: readonly string[]): Promise<ReferenceCase[]> {
  const cases: ReferenceCase[] = [];
  for (const file of files) {
    for (const reference of readCases(await readText(file), fileLabel(file))) cases.push(reference);
  }
  if (cases.length > 0) return cases;
  throw new ScenarioError([{ file: paths.join(", "), cause: "holds no JSON file", remedy: "Name files of cases." }]);
}

/** Running no case at all must not look like a pass. */
function filtered(cases: ReferenceCase[], filter: string | undefined): ReferenceCase[] {
  if (filter === undefined) return cases;
  const selected = selectCases(cases, filter.match(/[^,\s]+/g) ?? []);
  if (selected.length > 0) return selected;
  const cause = `"${filter}" matches no id among ${counted(cases.length, "case")}`;
  throw new ScenarioError([{ key: "--filter", cause, remedy: `Give part of an id, such as ${cases[0].id}.` }]);
}
