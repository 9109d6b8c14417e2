/** The arguments and flags that several commands share. */
import { Command, InvalidArgumentError, Option } from "commander";
import { ScenarioError } from "../scenario/error.js";
import { UNITS } from "../scenario/expression/units.js";

export interface ScenarioFlags {
  readonly seed?: number;
}

export interface RunnerFlags {
  readonly workers?: number;
  /** True where the flag has no URL. */
  readonly redis?: string | true;
  /** In seconds. */
  readonly maxTime?: number;
}

export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: "auto" | "points" | "intervals" | "distributions";
  readonly out?: string;
  readonly resume?: boolean;
  readonly html?: string;
  readonly svg?: string;
}

export function scenarioCommand(name: string): Command {
  return new Command(name)
    .argument("<scenario>", "a YAML or JSON file, a bundled name (see `slotq list`), or - for standard input")
    .argument(
      "[key=value...]",
      "overrides of parameters or keys, such as rate=0.9; rate=0.1:0.9:0.1 or rate=0.5,0.9 sweeps",
    )
    .addOption(seedOption());
}

export function seedOption(): Option {
  return new Option("--seed <n>", "the seed of the random streams").argParser(wholeNumber(0));
}

export function variantOption(): Option {
  return new Option("--variant <name>", "which of the scenario's variants to run");
}

export function workersOption(): Option {
  const meaning = "threads to use (default: one a core); never changes a figure";
  return new Option("--workers <n>", meaning).argParser(wholeNumber(1));
}

export function withRunnerFlags(command: Command): Command {
  return command
    .addOption(workersOption())
    .option("--redis [url]", "hand the jobs to each `slotq worker` at this server; without a URL, at SLOTQ_REDIS");
}

/** The flags of `simulate`, `solve` and `find`. */
export function studyCommand(name: string): Command {
  const meaning = "end after this time, such as 30s or 5min, with what there is by then";
  return withRunnerFlags(withOutputFlags(scenarioCommand(name))).option("--max-time <time>", meaning, secondsIn);
}

/** A number without a unit is in seconds. */
function secondsIn(text: string): number {
  const [, count, unit] = /^([\d.e+-]+) ?(\p{L}*)$/u.exec(text.trim()) ?? [];
  const seconds = (Number(count) * (UNITS.get(unit || "s") ?? 0)) / 1e9;
  if (seconds > 0) return seconds;
  throw new InvalidArgumentError("It must be a time above 0, such as 500ms, 30s, 5min or 2h.");
}

/** The URL of `--redis`. SLOTQ_REDIS is read only if the flag is given without one. */
export function redisUrl(flag: string | true): string {
  const url = flag === true ? process.env.SLOTQ_REDIS : flag;
  if (url) return url;
  const remedy = "Give one, as in --redis redis://HOST:6379, or set SLOTQ_REDIS.";
  throw new ScenarioError([{ key: "--redis", cause: "there is no URL", remedy }]);
}

function withOutputFlags(command: Command): Command {
  return command
    .option("--json", "print the result as JSON, not as a table")
    .addOption(
      new Option(
        "--csv [rows]",
        "print CSV: a row a point, or an interval of one schedule; --csv=distributions, a row a value",
      )
        .choices(["auto", "points", "intervals", "distributions"])
        .preset("auto")
        .conflicts("json"),
    )
    .option("--out <file>", "also write the result to a file, as JSON")
    .option("--resume", "go on from the points that an unfinished sweep or search kept beside --out")
    .option("--html <file>", "also write a page with plots, which needs no network")
    .addOption(svgOption());
}

export function svgOption(): Option {
  return new Option("--svg <folder>", "write each plot to this folder, as an SVG file").argParser((path) => {
    if (path === "") throw new InvalidArgumentError("It must name a folder.");
    return path;
  });
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `, ${least} or more` : ` from ${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };
}

export function example(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  $ ${line}`).join("\n")}`;
}
