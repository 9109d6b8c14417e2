/** The path that `simulate`, `solve` and `find` share: read, run, show, and set the exit code. */
import { bindingMeasures, isComplete } from "../completeness.js";
import { settingLabel } from "../point.js";
import { counted } from "../report/text.js";
import type { FindResult, MeasureResult, Result, SweepResult, Verdict } from "../result.js";
import type { Model } from "../scenario/model/model.js";
import { keepsLaws, runSweep } from "../study/sweep/index.js";
import type { PointOptions, Study } from "../study/sweep/point.js";
import { deduplicating } from "./deduplicate.js";
import { EXIT } from "./exit.js";
import { fileStatus } from "./files.js";
import type { OutputFlags, RunnerFlags, ScenarioFlags } from "./flags.js";
import { type LoadedDesign, loadDesign } from "./input.js";
import { runInterruptibly } from "./interruptible.js";
import type { JournalFile, JournalledStudy } from "./journal.js";
import { requireOutputs } from "./outputs.js";
import { show } from "./show.js";
import { complain, note } from "./terminal.js";

export interface StudyFlags extends ScenarioFlags, RunnerFlags, OutputFlags {
  readonly strict?: boolean;
}

const MOST_FAILURES_SHOWN = 10;

export async function runStudy(
  command: string,
  study: Study,
  source: string,
  words: readonly string[],
  flags: StudyFlags,
): Promise<void> {
  const loaded = await loadDesign(source, words, flags);
  const { design, inputs } = loaded;
  if (!design.isSingle) {
    await runPoints(command, loaded, flags, (options) => runSweep(design, deduplicating(study), options));
    return;
  }
  const model = design.firstModel();
  requireOutputs(flags, inputs);
  if (flags.resume) note("A single scenario keeps no points to resume from: it is run from the start.");
  const result = await runInterruptibly(flags, (options) => study(model, options));
  await show(result, flags, model.parameters);
  conclude(result, flags, () => notAgreeing(result));
}

/** A sweep or a search. */
export async function runPoints<Outcome extends SweepResult>(
  command: string,
  { design, inputs }: LoadedDesign,
  flags: StudyFlags,
  work: (options: PointOptions) => Promise<Outcome>,
): Promise<Outcome> {
  const journalPath = journalBeside(flags.out);
  requireOutputs(flags, inputs, journalPath);
  const named = new Set<string>();
  const onModel = (model: Model): void => {
    for (const name of namedIn(model)) named.add(name);
  };
  // A large sweep keeps the distributions and the intervals of its points only if they are asked for.
  const laws = flags.csv === "distributions" || (flags.csv === "intervals" && command !== "find");
  const addsLaws = laws && (command === "find" || !keepsLaws(design));
  const journal =
    journalPath === undefined ? undefined : await openJournal(journalPath, { command, design, laws: addsLaws }, flags);
  const keys = [...design.swept, ...(design.goal?.each ? [] : design.varied)].map(({ name }) => name);
  const result = await runInterruptibly(flags, (options) => work({ ...options, laws, onModel, journal }), { keys });
  await show(result, flags);
  const faulty = result.points.some(({ error }) => error === "fault");
  if (faulty) process.exitCode ??= EXIT.fault;
  if (!faulty && !result.interrupted && !result.cutShort) journal?.remove();
  else if (journal?.size) note(`The finished points are in ${journal.path}. Add --resume to go on from them.`);
  conclude(result, flags, () => strictFailures(result, [...named]));
  return result;
}

/** There is no journal if `--out` is a device or a pipe, since no file can be put beside it. */
function journalBeside(out: string | undefined): string | undefined {
  if (out === undefined || out.startsWith("/dev/") || fileStatus(out)?.isFile() === false) return undefined;
  return `${out}.journal`;
}

async function openJournal(
  path: string,
  study: JournalledStudy,
  { resume = false }: OutputFlags,
): Promise<JournalFile> {
  const { JournalFile } = await import("./journal.js");
  const journal = await JournalFile.open(path, study, resume);
  if (journal.size > 0) note(`Going on from ${counted(journal.size, "finished point")} in ${journal.path}.`);
  else if (resume) note(`There is no ${journal.path} to resume from: starting from the beginning.`);
  return journal;
}

function namedIn({ measures }: Model): string[] {
  return measures.filter((measure) => measure.named).map(({ name }) => name);
}

/** A run that was cut short never passes `--strict`, so that a pass does not depend on how far the machine got. */
function conclude({ verdict, cutShort }: Result | SweepResult, { strict }: StudyFlags, failures: () => string[]): void {
  const unconfirmed = !strict ? [] : cutShort ? ["the run was cut short by --max-time"] : failures();
  const more = unconfirmed.length > MOST_FAILURES_SHOWN ? [`and ${unconfirmed.length - MOST_FAILURES_SHOWN} more`] : [];
  if (unconfirmed.length > 0) complain("--strict", [...unconfirmed.slice(0, MOST_FAILURES_SHOWN), ...more].join(", "));
  if (verdict === "disagrees" || unconfirmed.length > 0) process.exitCode ??= EXIT.failed;
}

/** What `--strict` objects to: why a result is not complete. */
function notAgreeing(result: Result): string[] {
  if (isComplete(result)) return [];
  const { measures } = result;
  const failure = (name: string, verdict: Verdict, causes: readonly MeasureResult[]): string => {
    const unreliable = causes.some(({ simulation }) => simulation?.reliable === false);
    return `${name}: ${verdict}${unreliable ? " with an unreliable estimate" : ""}`;
  };
  const failing = bindingMeasures(result).filter((name) => measures[name].verdict !== "agrees");
  if (failing.length === 0) return [failure("the run", result.verdict, Object.values(measures))];
  return failing.map((name) => failure(name, measures[name].verdict, [measures[name]]));
}

/**
 * `--strict` applies to every point of a sweep that is not unstable, and to the best points of a search.
 * `named` serves for points from the resume file of an earlier release, which do not list their named measures.
 */
function strictFailures(result: SweepResult | FindResult, named: string[]): string[] {
  const points = "best" in result ? [result.best].flat().filter((point) => point !== null) : result.points;
  return points.flatMap((point) => {
    const found = point.error ? ["not run"] : point.stable && !point.complete ? notAgreeing({ named, ...point }) : [];
    const label = settingLabel(point, [
      ...result.swept,
      ...("goal" in result && !result.goal.each ? result.goal.vary : []),
    ]);
    return found.map((failure) => `${failure} (${label})`);
  });
}
