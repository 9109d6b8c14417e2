/**
 * The coverage study: how often reliable intervals hold the exact value, and how often a correct run raises a doubt.
 * npm run coverage -- [--quick] [--seeds N] [--jobs N] [SYSTEM... | power]
 */
import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { parseArgs, promisify } from "node:util";
import { forEachLimited } from "../../src/study/dispatch.js";
import { SYSTEMS } from "./systems.js";
import { coverage, KINDS, type Kind, power, type Score } from "./trials.js";

const LEAST_COVERAGE = 0.93;
const MOST_COVERAGE_OF_MEANS = 0.975;
const MOST_ALARMS = 0.001;
const MOST_CONFIRMATIONS = 0.02;
const MOST_DOUBTED = 0.05;
const LEAST_POWER = 0.9;
/** A target is missed when the count is this many standard errors on its wrong side. */
const SAMPLING_ERRORS = 2;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    quick: { type: "boolean" },
    seeds: { type: "string" },
    jobs: { type: "string" },
    child: { type: "boolean" },
  },
});
const seeds = Number(flags.seeds ?? (flags.quick ? 60 : 400));

async function inChild(name: string): Promise<Score> {
  const words = [...process.execArgv, process.argv[1], "--child", "--seeds", String(seeds), name];
  const { stdout } = await promisify(execFile)(process.execPath, words);
  console.error(`${name} ${stdout.trim()}`);
  return JSON.parse(stdout);
}

function pooled(scores: readonly Score[]): Score {
  const sum = (of: (score: Score) => number | undefined): number =>
    scores.reduce((total, score) => total + (of(score) ?? 0), 0);
  const intervals = KINDS.map((kind) => [
    kind,
    { total: sum((score) => score.intervals[kind]?.total), covering: sum((score) => score.intervals[kind]?.covering) },
  ]);
  return {
    runs: sum(({ runs }) => runs),
    alarms: sum(({ alarms }) => alarms),
    confirmed: sum(({ confirmed }) => confirmed),
    doubted: sum(({ doubted }) => doubted),
    intervals: Object.fromEntries(intervals),
  };
}

function share({ intervals }: Score, kind: Kind): number | undefined {
  const counts = intervals[kind];
  return counts?.total ? counts.covering / counts.total : undefined;
}

function row(title: string, score: Score): string {
  const cells = KINDS.map((kind) => share(score, kind)).map((value) =>
    value === undefined ? "" : (100 * value).toFixed(1),
  );
  const runs = [score.runs - score.doubted, score.confirmed].map((count) => ((100 * count) / score.runs).toFixed(1));
  return `| ${[title, ...cells, ...runs, `${score.alarms} of ${score.runs}`].join(" | ")} |`;
}

/** The measures of one run move together, so a run counts as one trial. */
function margin(target: number, runs: number): number {
  return SAMPLING_ERRORS * Math.sqrt((target * (1 - target)) / runs);
}

function misses(scores: readonly Score[], names: readonly string[]): string[] {
  const all = pooled(scores);
  const found = KINDS.flatMap((kind) => {
    const runs = pooled(scores.filter((score) => score.intervals[kind])).runs;
    const value = share(all, kind) ?? 0.95;
    const tooHigh = kind === "mean" && value > MOST_COVERAGE_OF_MEANS + margin(MOST_COVERAGE_OF_MEANS, runs);
    return value < LEAST_COVERAGE - margin(LEAST_COVERAGE, runs) || tooHigh ? [`coverage of each ${kind}`] : [];
  });
  const ordinary = pooled(scores.filter((_, index) => !SYSTEMS[names[index]].hard));
  const rates: [what: string, count: number, runs: number, most: number][] = [
    ["false alarms", all.alarms, all.runs, MOST_ALARMS],
    ["confirmation runs", all.confirmed, all.runs, MOST_CONFIRMATIONS],
    ["ordinary runs marked as unreliable", ordinary.doubted, ordinary.runs, MOST_DOUBTED],
  ];
  const tooOften = rates.filter(([, count, runs, most]) => count / runs > most + margin(most, runs));
  return [...found, ...tooOften.map(([what]) => what)];
}

async function study(names: readonly string[]): Promise<string[]> {
  const scores: Score[] = [];
  await forEachLimited(names, Number(flags.jobs ?? availableParallelism()), async (name, index) => {
    scores[index] = await inChild(name);
  });
  console.log(
    `| System | ${KINDS.join(" | ")} | reliable | confirmed | \`disagrees\` |\n|---|${"--:|".repeat(KINDS.length + 3)}`,
  );
  for (const [index, name] of names.entries()) console.log(row(SYSTEMS[name].title, scores[index]));
  console.log(row("**All**", pooled(scores)));
  return misses(scores, names);
}

async function powerStudy(): Promise<string[]> {
  const { alarms, runs } = await power(seeds);
  console.log(`A 1% error in delay.mean at load 0.9 was caught in ${alarms} of ${runs} runs.`);
  return alarms / runs < LEAST_POWER ? ["power"] : [];
}

const unknown = positionals.find((name) => name !== "power" && !Object.hasOwn(SYSTEMS, name));
if (unknown !== undefined) {
  console.error(`There is no system "${unknown}". Choose from: ${Object.keys(SYSTEMS).join(", ")}; or power.`);
  process.exitCode = 2;
} else if (flags.child) {
  console.log(JSON.stringify(await coverage(positionals[0], seeds)));
} else {
  const usual = Object.keys(SYSTEMS).filter((name) => !flags.quick || SYSTEMS[name].quick);
  const missed = await (positionals[0] === "power"
    ? powerStudy()
    : study(positionals.length > 0 ? positionals : usual));
  for (const target of missed) console.log(`Missed: ${target}.`);
  process.exitCode = missed.length > 0 ? 1 : 0;
}
