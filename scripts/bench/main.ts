/** npm run bench [NAME ...] [-- --quick]: speed and memory of the whole command, against their targets. */

import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { median, quantile } from "simple-statistics";
import { parse } from "yaml";
import { timeExplorer } from "./explorer.js";
import {
  ANSWERS,
  type Answer,
  type Cost,
  type Measurement,
  referenceCases,
  timeBaseline,
  timeCommand,
  timeSimulation,
  timeWorkload,
} from "./measure.js";
import { closedLine, mesh } from "./networks.js";
import { timeRedis } from "./redis.js";
import { callCentreDay, STAFFING } from "./schedules.js";
import { timeReplay } from "./trace.js";
import { W1, WORKLOADS, type Workload } from "./workloads.js";

const { values, positionals: names } = parseArgs({ options: { quick: { type: "boolean" } }, allowPositionals: true });
/** A quick run is a tenth as long, so start-up weighs on its ratios. */
const scale = values.quick || process.env.npm_config_quick ? 0.1 : 1;
const ROUNDS = scale < 1 ? 1 : 3;

const LIBRARY = new URL("../../dist/index.js", import.meta.url).href;
const CASE_SECONDS: Readonly<Record<string, number>> = { "single-server": 0.2, batch: 0.5, contention: 0.5 };

interface Target {
  readonly atMost?: number;
  readonly atLeast?: number;
}

function report(name: string, what: string, value: number, { atMost, atLeast }: Target = {}): void {
  const target = atMost === undefined ? atLeast !== undefined && `at least ${atLeast}` : `at most ${atMost}`;
  const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? 0);
  const figure = String(Number(value.toPrecision(3))).padStart(8);
  console.log(`${name.padEnd(24)}${what.padEnd(44)}${figure}${target ? `  ${target}: ${met ? "met" : "MISSED"}` : ""}`);
}

/** Per customer or visit, since a confirmation run may add to the time simulated. */
function speed({ customers, visits = customers, cpu }: Cost): number {
  return visits / cpu;
}

/** In percent. It shows that both programs simulate the same model. */
function largestDifference(ours: Cost, theirs: Cost): number {
  const keys = (Object.keys(ANSWERS) as Answer[]).filter((key) => key in theirs);
  return 100 * Math.max(...keys.map((key) => Math.abs(Number(ours[key]) / Number(theirs[key]) - 1)));
}

/**
 * The least of each figure over some rounds. Other work on the machine only ever adds time, and taking turns exposes
 * all the runs to it equally.
 */
function inTurns<T extends Cost>(runs: readonly (() => T)[]): T[] {
  const rounds = Array.from({ length: ROUNDS }, () => runs.map((run) => run()));
  return runs.map((_, index) => {
    const readings = rounds.map((round) => round[index]);
    const least = (key: string): number => Math.min(...readings.map((reading) => reading[key as keyof Cost]));
    return Object.fromEntries(Object.keys(readings[0]).map((key) => [key, least(key)])) as unknown as T;
  });
}

function benchWorkloads(chosen: readonly Workload[]): void {
  const isNeeded = ({ name }: Workload): boolean =>
    chosen.some(({ name: own, baseline, against = W1.name }) => own === name || (!baseline && against === name));
  const runs = WORKLOADS.filter(isNeeded).flatMap((workload): [string, () => Cost][] => {
    const { name, baseline } = workload;
    const time = scale * workload.time;
    const ours: [string, () => Cost] = [name, () => timeWorkload(workload, time)];
    return baseline ? [ours, [baseline.name, () => timeBaseline(baseline.name, time)]] : [ours];
  });
  const costs = inTurns(runs.map(([, run]) => run));
  const costOf = (name: string): Cost => costs[runs.findIndex(([own]) => own === name)];
  const speedOf = (name: string): number => speed(costOf(name));
  for (const { name, baseline, against = W1.name, atLeast } of chosen) {
    const ours = costOf(name);
    report(name, `million ${ours.visits ? "visits" : "customers"} per CPU second`, speed(ours) / 1e6);
    if (baseline) {
      report("", "CPU time over that of C", (speedOf(baseline.name) * ours.cpu) / ours.customers, baseline);
      const difference = largestDifference(ours, costOf(baseline.name));
      report("", "largest difference from C's answers, in %", difference, { atMost: scale < 1 ? 6 : 2 });
    } else report("", `share of the speed of ${against}`, speedOf(name) / speedOf(against), { atLeast });
  }
}

function benchLength(): void {
  const [short, long] = inTurns([0.1, 1].map((share) => () => timeWorkload(W1, share * scale * W1.time)));
  report("length", "CPU time of W1 over that of a tenth", long.cpu / short.cpu, { atMost: 11 });
  report("", "peak MB of the tenth", short.megabytes, { atMost: 300 });
  report("", "peak MB of the whole", long.megabytes, { atMost: 300 });
}

function benchWorkers(): void {
  const [one, two] = inTurns([1, 2].map((workers) => () => timeWorkload(W1, 2 * scale * W1.time, workers)));
  report("workers", "speed of two over that of one", one.wall / two.wall, { atLeast: 1.7 });
}

async function benchAnswers(): Promise<void> {
  const usual = (...words: string[]): number => median(Array.from({ length: 5 }, () => timeCommand(words).wall));
  report("answers", "seconds to 1% on W1", usual("simulate", "gi-gi-1"), { atMost: 3 });
  report("", "seconds to solve W1", usual("solve", "gi-gi-1"), { atMost: 0.3 });
  const { solve } = await import(LIBRARY);
  const scenario = parse(readFileSync(new URL("../../scenarios/gi-gi-1.yaml", import.meta.url), "utf8"));
  const times: number[] = [];
  for (let call = 0; call < 100; call++) {
    const start = performance.now();
    await solve(scenario);
    times.push(performance.now() - start);
  }
  report("", "milliseconds for that in the library, warm", median(times.slice(20)), { atMost: 10 });
}

const PLAIN = "run.controls=false";
const workload = (name: string): Workload => WORKLOADS.find((one) => one.name === name) as Workload;

/** The customers count pilots too. */
function benchPrecision(): void {
  const to = (name: string, precision: number, ...more: string[]): Measurement =>
    timeSimulation(workload(name), [`run.precision=${precision}`, "run.budget=1e9", ...more]);
  const [fine, ofC] = inTurns<Cost>([() => to("W1", 0.001), () => timeBaseline("w1", scale * W1.time)]);
  // Many replications give the variance of the plain estimate to within about 6%.
  const [replications, length] = [512, 4e5];
  const plain = timeSimulation(W1, [PLAIN, `run.replications=${replications}`, `run.length=${length}`]);
  const slotsForC = replications * length * (plain.precision / 0.001) ** 2;
  const secondsForC = (ofC.cpu * slotsForC) / (scale * W1.time);
  report("precision", "CPU time to 0.1% on W1 over that of plain C", fine.cpu / secondsForC, { atMost: 0.2 });
  report("", "million customers for that", fine.customers / 1e6, { atMost: 150 });
  report("", "million customers to 1%", to("W1", 0.01).customers / 1e6, { atMost: 6 });
  report("", "likewise at load 0.98", to("W1", 0.01, "rate=0.98/3").customers / 1e6, { atMost: 120 });
  for (const [name, precision, atMost] of [
    ["W3", 0.002, 0.2],
    ["W5", 0.005, 0.5],
  ] as const) {
    const share = to(name, precision).customers / to(name, precision, PLAIN).customers;
    report("", `${name} to ${100 * precision}%: customers over those of plain`, share, { atMost });
  }
}

function benchControls(): void {
  for (const own of ["W1", "W3", "W4", "W5"].map(workload)) {
    const time = scale * own.time;
    const [on, off] = inTurns([() => timeWorkload(own, time), () => timeWorkload(own, time, 1, PLAIN)]);
    report("controls", `${own.name}: CPU a customer over that without`, speed(off) / speed(on), { atMost: 1.15 });
  }
}

/** Through the library, so without the start of Node, but with that of a thread for a case that is not small. */
async function benchCases(): Promise<void> {
  const { solve } = await import(LIBRARY);
  for (const [family, cases] of referenceCases()) {
    const seconds: number[] = [];
    for (const { scenario } of cases) {
      const start = performance.now();
      await solve(scenario);
      seconds.push((performance.now() - start) / 1000);
    }
    report("cases", `seconds for the median of ${family}`, median(seconds), { atMost: CASE_SECONDS[family] });
  }
}

function benchProductForm(): void {
  const [open, closed] = inTurns(
    [mesh(1000), closedLine(20, 10000)].map((scenario) => () => timeCommand(["solve", "-"], JSON.stringify(scenario))),
  );
  report("product form", "seconds to solve 1,000 stations", open.wall, { atMost: 2 });
  report("", "seconds for 20 with 10,000 customers", closed.wall, { atMost: 2 });
}

function benchSchedules(): void {
  const run = (words: string[], scenario: object) => () => timeCommand([...words, "-"], JSON.stringify(scenario));
  const [day, plan] = inTurns([
    run(["solve"], { ...callCentreDay(96, 900, 270), measures: ["answeredWithin(20s)"] }),
    run(["find"], STAFFING),
  ]);
  report("schedules", "seconds to solve 96 intervals, 300 agents", day.wall, { atMost: 10 });
  report("", "seconds to staff 48 intervals, 100 agents", plan.wall, { atMost: 60 });
  for (const command of ["solve", "simulate"]) {
    const [few, many] = inTurns([1000, 10000].map((count) => run([command], callCentreDay(scale * count, 900, 20))));
    report("", `${command}: CPU of ten times the intervals`, many.cpu / few.cpu, { atMost: 11 });
  }
}

function benchRare(): void {
  for (const tail of ["P(system>150)", "P(delay>470)"]) {
    const { wall } = timeCommand(["simulate", "gi-gi-1", `run.rare=${tail}`]);
    report("rare", `seconds to split ${tail} of W1`, wall, { atMost: 60 });
  }
}

function benchTrace(): void {
  const [short, long] = [1e6, 1e7].map((rows) => timeReplay(scale * rows));
  report("trace", "CPU seconds to replay 10 million rows", long.cpu / scale, { atMost: 30 });
  report("", "peak MB", long.megabytes, { atMost: 1000 });
  report("", "CPU time over that of a tenth", long.cpu / short.cpu, { atMost: 12 });
  for (const format of ["JSON Lines", "an access log"] as const) {
    const [tenth, whole] = [5e5, 5e6].map((rows) => timeReplay(scale * rows, format));
    report("", `CPU seconds for 5 million lines of ${format}`, whole.cpu / scale, { atMost: 30 });
    report("", "peak MB", whole.megabytes, { atMost: 1000 });
    report("", "CPU time over that of a tenth", whole.cpu / tenth.cpu, { atMost: 12 });
  }
}

async function benchExplorer(): Promise<void> {
  const { megabytes, firstFigures, moves } = await timeExplorer();
  report("explorer", "MB of the file", megabytes, { atMost: 3 });
  report("", "seconds to the first figures", firstFigures, { atMost: 2 });
  report("", "milliseconds from slider to exact value", median([...moves]), { atMost: 100 });
  report("", "likewise, nine times in ten", quantile([...moves], 0.9), { atMost: 100 });
}

async function benchRedis(): Promise<void> {
  const { secondsAJob, slowdown, coordinatorRate, serverRate } = await timeRedis(scale);
  report("redis", "seconds a job", secondsAJob);
  report("", "wall time over that of the local pool", slowdown, { atMost: 1.1 });
  report("", "jobs per CPU second of the coordinator", coordinatorRate);
  report("", "jobs per CPU second of the server", serverRate);
}

function benchSweeps(): void {
  const step = (points: number): number => Number((0.3 / points).toPrecision(6));
  const solved = (points: number): Measurement =>
    timeCommand(["solve", "gi-gi-1", `rate=${step(points)}:0.3:${step(points)}`]);
  const [small, large] = [solved(1000 * scale), solved(10000 * scale)];
  report("sweeps", `seconds to solve ${1000 * scale} points of W1`, small.wall, { atMost: 5 });
  report("", "time of ten times the points over that", large.wall / small.wall, { atMost: 11 });
  report("", "peak MB of the larger sweep", large.megabytes);
  const disciplines = ["fifo", "lifo", "random"];
  const words = ["simulate", "gi-gi-1", `run.length=${4e6 * scale}`, "--workers=1"];
  const [mixed, ...alone] = inTurns(
    [disciplines.join(","), ...disciplines].map((value) => () => timeCommand([...words, `queue.discipline=${value}`])),
  );
  const apart = alone.reduce((sum, { cpu }) => sum + cpu, 0);
  report("", "CPU of mixed disciplines over each alone", mixed.cpu / apart, { atMost: 1.2 });
}

const benches: [name: string, run: () => void | Promise<void>][] = [
  ["length", benchLength],
  ["workers", benchWorkers],
  ["redis", benchRedis],
  ["answers", benchAnswers],
  ["precision", benchPrecision],
  ["controls", benchControls],
  ["cases", benchCases],
  ["product form", benchProductForm],
  ["schedules", benchSchedules],
  ["rare", benchRare],
  ["sweeps", benchSweeps],
  ["trace", benchTrace],
  ["explorer", benchExplorer],
];
const wanted = (name: string): boolean =>
  names.length === 0 || names.some((part) => name.toLowerCase().includes(part.toLowerCase()));
const workloads = WORKLOADS.filter(({ name }) => wanted(name));
const others = benches.filter(([name]) => wanted(name));
if (workloads.length + others.length === 0) {
  const known = [...WORKLOADS.map(({ name }) => name), ...benches.map(([name]) => name)];
  console.error(`No benchmark has such a name. There are: ${known.join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus().length} cores, ${cpus()[0].model}, Node ${process.versions.node}`);
console.log(ROUNDS > 1 ? `Ratios are of the fastest of ${ROUNDS} rounds, which take some minutes.\n` : "");
benchWorkloads(workloads);
for (const [, run] of others) await run();
