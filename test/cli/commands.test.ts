import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Result } from "../../src/result.js";
import { readScenario } from "../scenario/support.js";
import { CLI, node, ROOT, scratchFolder, slotq } from "./command.js";

const cwd = scratchFolder();
/** Mean delay 3: a service of 2, and a wait of rate * 2^2 / (2 * (1 - load)) = 1. */
const scenario = { arrivals: { count: { dist: "poisson", mean: 0.25 } }, server: { time: 2 } };
const input = JSON.stringify(scenario);

/** Preloaded into the command: sends it SIGINT as it hands a simulation job to a thread. */
const INTERRUPT_AT_FIRST_SIMULATION = `
  const { prototype } = require("node:worker_threads").MessagePort;
  const { postMessage } = prototype;
  prototype.postMessage = function (message, ...rest) {
    postMessage.call(this, message, ...rest);
    if (message?.task?.type === "simulate") process.kill(process.pid, "SIGINT");
  };`;

/** A queue discipline that announces, from its thread, that a replication has begun. */
const ANNOUNCING_DISCIPLINE = `
  export default function () {
    new BroadcastChannel("begun").postMessage("");
    const waiting = [];
    return { add: (customer) => waiting.push(customer), take: () => waiting.shift() };
  }`;

describe("simulate", () => {
  it("gives the same bytes on 1, 2 and 5 workers", () => {
    const [one, ...others] = ["1", "2", "5"].map((workers) =>
      slotq(["simulate", "-", "run.length=150000", "--json", "--strict", "--workers", workers], { input }),
    );
    expect(one).toMatchObject({ status: 0, stderr: "" });
    expect(JSON.parse(one.stdout).measures["delay.mean"].analytic.value).toBeCloseTo(3, 9);
    for (const other of others) expect(other.stdout).toBe(one.stdout);
  });

  it("reads UTF-16, prints a plain table to a pipe, and writes the result", () => {
    writeFileSync(join(cwd, "my link.json"), `\ufeff${input}`, "utf16le");
    const { status, stdout } = slotq(["simulate", "my link.json", "--seed", "7", "--out", "my result.json"], { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/^delay\.mean .* agrees/m);
    expect(stdout).not.toContain("\u001b");
    expect(JSON.parse(readFileSync(join(cwd, "my result.json"), "utf8")).run.seed).toBe(7);
    expect(readdirSync(cwd).filter((name) => name.startsWith("."))).toEqual([]);
  });
});

describe("exit codes", () => {
  it.each([
    [1, ["solve", "gi-gi-1", "expect.delay.mean=30"], ""],
    [1, ["simulate", "gi-gi-1", "run.length=100", "--strict"], "delay.mean"],
    [1, ["solve", "gi-gi-1", "--strict"], "delay.mean: unchecked"],
    [2, ["solve", "gi-gi-1", "rte=0.2"], "rate"],
    [2, ["solve", "gi-gi-1", "0.2"], "key=value"],
    [2, ["solve", "nowhere.yaml"], "no such file"],
    [2, ["solve", "gi-g1-1"], "write gi-gi-1"],
    [2, ["solve", "gi-gi-1", "--workers", "0"], "whole number"],
    [2, ["simulate", "gi-gi-1", "run.length=1e11", "--out", "no/folder.json"], "cannot be written"],
    [3, ["simulate", "gi-gi-1", "rate=0.4"], "1.2"],
  ])("%i for %j", (code, words, message) => {
    const { status, stdout, stderr } = slotq(words, { cwd });
    expect(status).toBe(code);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(stdout === "").toBe(code !== 1);
  });

  it("130 after Ctrl-C, with what was finished", () => {
    const interrupt = join(cwd, "interrupt.cjs");
    writeFileSync(interrupt, INTERRUPT_AT_FIRST_SIMULATION);
    // The only thread gets its first simulation job when it has finished solving.
    const words = ["simulate", "-", "run.length=1e11", "--workers=1", "--json"];
    const { status, stdout } = node(["--require", interrupt, CLI, ...words], { input });
    expect(status).toBe(130);
    expect(JSON.parse(stdout) as Result).toMatchObject({
      interrupted: true,
      measures: { "delay.mean": { simulation: null, analytic: { value: expect.closeTo(3, 9) } } },
    });
  });

  it("130 after Ctrl-C while a log is written, with the old file kept and no draft left", async () => {
    const folder = mkdtempSync(join(cwd, "log"));
    const out = join(folder, "log.csv");
    writeFileSync(out, "old");
    const child = spawn(process.execPath, [CLI, "log", "gi-gi-1", "--count=100000000", "--out", out]);
    const sizeOf = (name: string): number => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
    try {
      await expect.poll(() => readdirSync(folder).some((name) => sizeOf(name) > 1000), { timeout: 60_000 }).toBe(true);
    } finally {
      child.kill("SIGINT");
    }
    expect(await once(child, "exit")).toEqual([130, null]);
    expect([readdirSync(folder), readFileSync(out, "utf8")]).toEqual([["log.csv"], "old"]);
  });
});

describe("pipes", () => {
  const manySteps = ["steps", "gi-gi-1", "--count", "5000"];

  it("carry all of a large output", () => {
    expect(JSON.parse(slotq([...manySteps, "--json"]).stdout).rows).toHaveLength(5000);
  });

  it.skipIf(!existsSync("/dev/full"))("and --out each keep the result when the other's disk is full", () => {
    const full = openSync("/dev/full", "w");
    const unprinted = slotq(["solve", "gi-gi-1", "--out", "kept.json"], { cwd, stdio: ["ignore", full, "pipe"] });
    closeSync(full);
    const unsaved = slotq(["solve", "gi-gi-1", "--json", "--out", "/dev/full"]);
    expect([unprinted.status, unsaved.status]).toEqual([2, 2]);
    expect(readFileSync(join(cwd, "kept.json"), "utf8")).toBe(unsaved.stdout);
  });

  it("may be closed by their reader", async () => {
    const child = spawn(process.execPath, [CLI, ...manySteps]);
    child.stdout.destroy();
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: [] });
  });
});

it("colours a terminal, unless NO_COLOR is set", () => {
  const terminal = join(cwd, "terminal.cjs");
  writeFileSync(terminal, "process.stdout.isTTY = true;");
  const isColoured = (NO_COLOR: string): boolean =>
    node(["--require", terminal, CLI, "list"], { env: { TERM: "xterm", NO_COLOR } }).stdout.includes("\u001b[");
  expect([isColoured(""), isColoured("1")]).toEqual([true, false]);
});

describe("the other commands", () => {
  it("list gives scenarios that can be read, each with its question", () => {
    const entries: { name: string; question: string; file: string }[] = JSON.parse(slotq(["list", "--json"]).stdout);
    expect(entries.map(({ name }) => name)).toContain("gi-gi-1");
    expect(entries.filter(({ question }) => !question.endsWith("?"))).toEqual([]);
    const { file } = entries.find(({ name }) => name === "gi-gi-1") ?? entries[0];
    expect(readScenario(readFileSync(file, "utf8")).parameters.rate).toBe(0.3);
  });

  it("schema prints a JSON Schema", () => {
    expect(JSON.parse(slotq(["schema"]).stdout).$schema).toContain("json-schema.org");
  });

  it("each shows an example in its help", () => {
    const names = readdirSync(join(ROOT, "src/cli/commands")).map((file) => file.replace(".ts", ""));
    expect(names).toContain("simulate");
    for (const name of names) expect(slotq([name, "--help"]).stdout).toContain(`$ slotq ${name}`);
  });
});

describe("the library", () => {
  it("runs from --eval, reports progress, stops in the middle of a job, and lets the process end", () => {
    const script = `
      import { Interrupted, simulate } from "slotq";
      const stages = new Set();
      const { verdict } = await simulate(${input}, { onProgress: ({ stage }) => stages.add(stage) });
      const endless = { ...${input}, run: { length: 1e11 } };
      const discipline = ${JSON.stringify(`data:text/javascript,${encodeURIComponent(ANNOUNCING_DISCIPLINE)}`)};
      const controller = new AbortController();
      const begun = new BroadcastChannel("begun");
      begun.onmessage = () => controller.abort();
      const error = await simulate(endless, { signal: controller.signal, workers: 1, discipline }).catch((error) => error);
      begun.close();
      console.log(verdict, stages.has("simulating"), error instanceof Interrupted, error.result.interrupted);`;
    const run = node(["--input-type=module", "--eval", script], { cwd: ROOT });
    expect(run).toMatchObject({ status: 0, stdout: "agrees true true true\n" });
  });
});
