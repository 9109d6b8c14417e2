/**
 * Runs every example of the manual and every bundled scenario at a small budget, and checks the links and the types of scenarios.
 * Words on the command line select pages and scenarios by their paths. With --write, outputs that are shown whole are renewed.
 */
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { commandFor, type Step, stepsOf } from "./examples.js";
import { linkFaults } from "./links.js";
import { literalFaults } from "./literals.js";
import { untrueLine, withoutProgress } from "./output.js";
import { bundledScenarios, inRepository, labelOf, pages } from "./repository.js";

const README = inRepository("README.md");
const TIMEOUT_MS = 120_000;
const SLOW_MS = 5_000;
const SHOWN_LINES = 15;

const mayWrite = process.argv.includes("--write");
const words = process.argv.slice(2).filter((word) => word !== "--write");

const read = (path: string): string => readFileSync(path, "utf8");

/** A user's project, with slotq installed in it and nothing else. */
function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "slotq-docs-"));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(inRepository("."), join(folder, "node_modules/slotq"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

/** What went wrong, if anything. */
function faultOf(step: Step, cwd: string): Promise<string | undefined> {
  const { label, script, exit = 0, shown } = step;
  const env = { ...process.env, ROOT: inRepository("."), FULL_BUDGET: shown?.directive === "output" ? "yes" : "" };
  return new Promise((resolve) => {
    const args = ["-c", `. "$ROOT/scripts/docs/shell.sh"\n${script}`];
    const options = { cwd, env, timeout: TIMEOUT_MS, maxBuffer: 2 ** 28 };
    const child = execFile("bash", args, options, (error, stdout, stderr) => {
      const code = error ? (error.signal ?? error.code) : 0;
      const output = `${stdout}${withoutProgress(stderr)}`;
      const ending = output.trimEnd().split("\n").slice(-SHOWN_LINES).join("\n");
      resolve(
        code === exit ? outputFault(step, output) : `${label} ends with ${code}, not ${exit}:\n${script}\n${ending}\n`,
      );
    });
    child.stdin?.end();
  });
}

function outputFault({ label, shown }: Step, output: string): string | undefined {
  const line = shown && untrueLine(shown, output);
  if (!shown || line === undefined) return undefined;
  if (shown.directive === "excerpt") return `${label} does not print "${line}":\n${output}`;
  if (!mayWrite) return `${label} does not print "${line}". Run: npm run docs:check -- --write ${label.split(":")[0]}`;
  const page = inRepository(label.split(":")[0]);
  writeFileSync(
    page,
    read(page).replace(shown.text, () => output),
  );
  return undefined;
}

async function faultsOf(steps: readonly Step[]): Promise<string[]> {
  const folder = scratchFolder();
  const faults: string[] = [];
  for (const step of steps) {
    if (step.file) writeFileSync(join(folder, step.file.name), step.file.text);
    if (step.script === undefined) continue;
    const start = Date.now();
    const fault = await faultOf(step, folder);
    if (fault) faults.push(fault);
    if (Date.now() - start > SLOW_MS) console.log(`${step.label} took ${Math.round((Date.now() - start) / 1000)} s`);
  }
  rmSync(folder, { recursive: true });
  return faults;
}

/** A search that sets its own budget keeps it, since a smaller one may leave it without an answer. */
function scriptOf(name: string, text: string): string {
  const keepsBudget = /^find:/m.test(text) && /^run:.*budget/m.test(text);
  return `${keepsBudget ? "FULL_BUDGET=yes " : ""}${commandFor(name, text)} --workers 1`;
}

const isWanted = (path: string): boolean => words.length === 0 || words.some((word) => labelOf(path).includes(word));
const sequences: Step[][] = [
  ...[README, ...pages()].filter(isWanted).map((path) => stepsOf(read(path), labelOf(path))),
  ...bundledScenarios()
    .filter(({ path }) => isWanted(path))
    .map(({ name, path }) => [{ label: labelOf(path), script: scriptOf(name, read(path)) }]),
];
const examples = sequences.flat().filter(({ script }) => script !== undefined).length;

const faults = linkFaults(README, pages());
if (isWanted(inRepository("docs/how-to/library.md"))) {
  const folder = scratchFolder();
  faults.push(...literalFaults(folder));
  rmSync(folder, { recursive: true });
}
const pending = sequences.values();
await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    for (const steps of pending) faults.push(...(await faultsOf(steps)));
  }),
);

for (const fault of faults) console.error(fault);
console.log(`Examples and scenarios run: ${examples}. Faults: ${faults.length}.`);
if (faults.length > 0 || examples === 0) process.exitCode = 1;
