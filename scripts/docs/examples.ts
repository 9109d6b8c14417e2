/** From a page to the steps that try its examples, in order and in one folder. docs/contributing.md has the rules. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse, stringify } from "yaml";
import { type Block, blocksOf, inlineCodeOf } from "./markdown.js";
import { isOutput } from "./output.js";
import { bundledScenarios } from "./repository.js";

export interface Step {
  readonly label: string;
  /** Written before the script runs. */
  readonly file?: { readonly name: string; readonly text: string };
  readonly script?: string;
  /** The exit code that the script must have; 0 by default. */
  readonly exit?: number;
  /** The block after it, if that shows what it prints. */
  readonly shown?: Block;
}

const BUNDLED = new Map(bundledScenarios().map(({ name, path }) => [name, path]));
const EXTENSIONS: Readonly<Record<string, string>> = { yaml: "ya?ml", js: "m?js", ts: "ts", json: "json", csv: "csv" };
const DIRECTIVE = /^(?:|output|excerpt|skip|skip lines (?<skipped>.+)|exit (?<exit>\d+)|adds to (?<base>\S+))$/;

export function commandFor(scenario: string, text: string): string {
  return `slotq ${/^find:/m.test(text) ? "find" : "simulate"} ${scenario}`;
}

export function stepsOf(page: string, label: string): Step[] {
  const blocks = blocksOf(page).filter(({ directive }) => directive !== "skip");
  const commands = [...new Set(inlineCodeOf(page))].filter(variesBundled);
  return [
    ...blocks.map((block, index) => {
      const next = blocks.at(index + 1);
      return { ...stepOf(block, `${label}:${block.line}`), shown: next && isOutput(next) ? next : undefined };
    }),
    ...commands.map((script) => ({ label: `${label}: ${script}`, script })),
  ].filter((step: Step) => step.file || step.script);
}

/** Every bundled scenario is run as it stands anyway. */
function variesBundled(code: string): boolean {
  const [program, , scenario] = code.split(" ");
  const path = BUNDLED.get(scenario);
  return program === "slotq" && path !== undefined && code !== commandFor(scenario, readFileSync(path, "utf8"));
}

function stepOf(block: Block, label: string): Step {
  const match = DIRECTIVE.exec(block.directive);
  if (!match) throw new Error(`${label}: "ci: ${block.directive}" means nothing`);
  const { skipped, exit, base } = match.groups ?? {};
  const step = { label, exit: Number(exit ?? 0) };
  const { language, text } = block;
  if (["sh", "bash", "shell"].includes(language)) {
    const lines = text.split("\n").filter((line) => skipped === undefined || !line.includes(skipped));
    return { ...step, script: lines.join("\n") };
  }
  if (!(language in EXTENSIONS)) return step;
  const file = { name: fileNameOf(block), text: base === undefined ? text : addedTo(base, text) };
  if (language === "yaml") return { ...step, file, script: commandFor(file.name, file.text) };
  const isProgram = /^import .* from "slotq";$/m.test(text);
  return { ...step, file, script: isProgram ? `${language === "ts" ? "tsx" : "node"} ${file.name}` : undefined };
}

/** The last file of the block's type that the paragraph before it names, or the name in a comment on its first line. */
function fileNameOf({ language, lead, text, line }: Block): string {
  const name = `[\\w-]+\\.${EXTENSIONS[language]}`;
  const inComment = new RegExp(`^(?:#|//) (${name})\\b`).exec(text)?.[1];
  const inLead = inlineCodeOf(lead).findLast((code) => new RegExp(`^${name}$`).test(code));
  return inComment ?? inLead ?? `line-${line}.${language}`;
}

function addedTo(base: string, fragment: string): string {
  const path = BUNDLED.get(base);
  if (path === undefined) throw new Error(`there is no bundled scenario ${base}`);
  const withPaths = (key: unknown, value: unknown): unknown =>
    key === "file" ? join(dirname(path), `${value}`) : value;
  return stringify({ ...parse(readFileSync(path, "utf8"), withPaths), ...parse(fragment) });
}
