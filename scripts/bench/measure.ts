/** Runs the built command and the C baseline, each as a process of its own. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import type { Result } from "../../src/result.js";
import type { ReferenceCase } from "../../src/study/validation/cases.js";
import { BASELINES, type Baseline, type Workload } from "./workloads.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const REPLICATIONS = 32;

/** Our name for each figure that a C program prints. */
export const ANSWERS = { meanContent: "system.mean", meanDelay: "delay.mean", abandonment: "abandonment" };
export type Answer = keyof typeof ANSWERS;

export interface Cost extends Partial<Record<Answer, number>> {
  /** Seconds. */
  readonly cpu: number;
  readonly customers: number;
  /** In a network. */
  readonly visits?: number;
}

export interface Measurement extends Cost {
  readonly wall: number;
  /** At the peak. */
  readonly megabytes: number;
  /** The relative half-width of the interval of `delay.mean`. */
  readonly precision: number;
}

/** The whole command, from the start of Node to its exit. */
export function timeCommand(words: readonly string[], input?: string): Measurement {
  const command = ["--require", join(ROOT, "scripts/bench/usage.cjs"), join(ROOT, "dist/cli.js"), ...words, "--json"];
  const start = performance.now();
  const { status, stdout, stderr, output } = spawnSync(process.execPath, command, {
    input,
    encoding: "utf8",
    stdio: ["pipe", "pipe", "pipe", "pipe"],
    maxBuffer: 2 ** 30,
  });
  const wall = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`slotq ${words.join(" ")} ended with ${status}\n${stderr}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(String(output[3]));
  const { run, measures, scenario }: Partial<Result> = JSON.parse(stdout);
  const estimate = (name: string): number | undefined => measures?.[name]?.simulation?.estimate;
  const answers = Object.entries(ANSWERS).map(([key, name]) => [key, estimate(name)]);
  const customers = run?.customers ?? 0;
  const delay = measures?.["delay.mean"]?.simulation;
  const visitsEach = Object.keys(scenario?.stations ?? {})
    .map((station) => Number(estimate(`throughput[${station}]`)) / Number(estimate("throughput")))
    .reduce((sum, visits) => sum + visits, 0);
  return {
    ...Object.fromEntries(answers),
    cpu: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    wall,
    megabytes: usage.maxRSS / 1024,
    customers,
    precision: delay ? (delay.high - delay.low) / 2 / delay.estimate : NaN,
    ...(visitsEach > 0 && { visits: customers * visitsEach }),
  };
}

/** Simulates `time` in all, a tenth of the length being warm-up. */
export function timeWorkload(workload: Workload, time: number, workers = 1, ...more: string[]): Measurement {
  const warmup = Math.ceil(time / REPLICATIONS / 11);
  const size = [`run.replications=${REPLICATIONS}`, `run.warmup=${warmup}`, `run.length=${10 * warmup}`];
  return timeSimulation(workload, [...size, ...more], workers);
}

export function timeSimulation({ scenario, overrides = [] }: Workload, more: string[], workers = 1): Measurement {
  const input = typeof scenario === "string" ? caseScenario(scenario) : JSON.stringify(scenario);
  return timeCommand(["simulate", input ? "-" : `${scenario}`, ...overrides, ...more, `--workers=${workers}`], input);
}

export function timeBaseline(name: Baseline, time: number): Cost {
  const program = join(ROOT, "reports", BASELINES[name]);
  mkdirSync(join(ROOT, "reports"), { recursive: true });
  execFileSync(process.env.CC ?? "cc", ["-O2", "-o", program, join(ROOT, `scripts/bench/${BASELINES[name]}.c`), "-lm"]);
  const figures = JSON.parse(execFileSync(program, [name, String(time)], { encoding: "utf8" }));
  return { ...figures, cpu: figures.cpuSeconds };
}

/** By the name of their file. */
export function referenceCases(): [family: string, cases: ReferenceCase[]][] {
  const folder = join(ROOT, "validation");
  return readdirSync(folder).map((file) => [parse(file).name, JSON.parse(readFileSync(join(folder, file), "utf8"))]);
}

/** With the default measures only, as W1 has. */
function caseScenario(id: string): string | undefined {
  const found = referenceCases()
    .flatMap(([, cases]) => cases)
    .find((reference) => reference.id === id);
  return found && JSON.stringify({ ...found.scenario, measures: undefined });
}
