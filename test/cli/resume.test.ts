import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadDesign } from "../../src/cli/input.js";
import { JournalFile, type JournalledStudy } from "../../src/cli/journal.js";
import type { JobRunner } from "../../src/jobs.js";
import type { Point } from "../../src/result.js";
import { runFind } from "../../src/study/find/index.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { CLI, node, scratchFolder, slotq } from "./command.js";
import { Running } from "./running.js";

const folder = scratchFolder();

function write(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const KILL_AT_THIRD_POINT = `
  const fs = require("node:fs");
  const { writeFileSync } = fs;
  let points = 0;
  fs.writeFileSync = (file, text) => {
    writeFileSync(file, text);
    if (text.startsWith('{"key"') && ++points === 3) process.kill(process.pid, "SIGKILL");
  };
  require("node:module").syncBuiltinESMExports();`;

describe("--resume", () => {
  it("goes on after a kill that truncated the last line, to the same table and the same file", async () => {
    const sweep = ["simulate", "gi-gi-1", "rate=0.15:0.2:0.01", "run.length=2e4", "run.replications=4", "--workers=1"];
    const [whole, out] = [join(folder, "whole.json"), join(folder, "sweep.json")];
    const journal = `${out}.journal`;
    const uncut = new Running([...sweep, "measures=[P(wait>3)]", "--out", whole]);
    const words = [...sweep, "measures=[P(wait>3)]", "--out", out];
    expect(node(["--require", write("kill.cjs", KILL_AT_THIRD_POINT), CLI, ...words]).signal).toBe("SIGKILL");
    expect(existsSync(out)).toBe(false);
    const torn = readFileSync(journal, "utf8").split("\n").slice(0, 4).join("\n").slice(0, -40);
    writeFileSync(journal, torn);

    expect(slotq(words)).toMatchObject({ status: 2, stderr: expect.stringContaining("Add --resume") });
    expect(readFileSync(journal, "utf8")).toBe(torn);

    const { stdout } = await uncut.ended();
    const stderr = expect.stringContaining("Going on from 2 finished points");
    expect(slotq([...words, "--resume"])).toMatchObject({ status: 0, stdout, stderr });
    expect(readFileSync(out, "utf8")).toBe(readFileSync(whole, "utf8"));
    expect(existsSync(journal)).toBe(false);
  });

  it("needs --out", () => {
    const stderr = expect.stringContaining("needs --out");
    expect(slotq(["solve", "gi-gi-1", "rate=0.1,0.2", "--resume"])).toMatchObject({ status: 2, stderr });
  });
});

describe("a journal", () => {
  const point = { load: Infinity } as Point;

  it("belongs to one scenario, with its files, its seed and its command, but not to one version of slotq", async () => {
    const out = join(folder, "replay.json");
    const scenario = write(
      "replay.yaml",
      "{ model: event, arrivals: { process: trace, file: log.csv, time: at }, server: { time: size }, variants: rows.csv }",
    );
    const files = { log: "at,size\n0,1\n2,3\n", rows: "server.count\n1\n2\n" };
    const open = async (
      changes: Partial<JournalledStudy & typeof files & { seed: number }> = {},
    ): Promise<JournalFile> => {
      const { log, rows, seed, command = "simulate", laws = false } = { ...files, ...changes };
      write("log.csv", log);
      write("rows.csv", rows);
      return JournalFile.open(`${out}.journal`, { command, laws, ...(await loadDesign(scenario, [], { seed })) }, true);
    };
    (await open()).keep("first", point);

    await expect(open({ log: "at,size\n0,1\n2,4\n" })).rejects.toThrow("the contents of the trace have changed");
    await expect(open({ rows: "server.count\n1\n3\n" })).rejects.toThrow("the scenario has changed");
    await expect(open({ seed: 2 })).rejects.toThrow("the scenario has changed");
    await expect(open({ command: "solve" })).rejects.toThrow("written by slotq simulate");
    await expect(open({ laws: true })).rejects.toThrow("--csv=distributions");
    const journal = await open();
    expect([journal.recall("first"), journal.recall("second")]).toEqual([point, undefined]);

    writeFileSync(journal.path, readFileSync(journal.path, "utf8").replace(/"version":"[^"]*"/, '"version":"0.0.1"'));
    expect((await open()).recall("first")).toEqual(point);
  });

  it("can be added to after a truncated line, and never replaces another file", async () => {
    const study = { command: "solve", laws: false, ...(await loadDesign("gi-gi-1", ["rate=0.1,0.2"], {})) };
    const open = (): Promise<JournalFile> => JournalFile.open(join(folder, "torn.json.journal"), study, true);
    const journal = await open();
    for (const request of [1, 2]) journal.keep(request, point);
    writeFileSync(journal.path, readFileSync(journal.path, "utf8").slice(0, -5));
    (await open()).keep(3, point);
    const again = await open();
    expect([1, 2, 3].map((request) => again.recall(request))).toEqual([point, undefined, point]);

    writeFileSync(journal.path, "Dear diary\n");
    await expect(open()).rejects.toThrow("this is not a journal");
  });

  it("spares a search every job that it has run before", async () => {
    const scenario = write(
      "staffing.yaml",
      `{ model: event, arrivals: { process: poisson, rate: 2.5 }, run: { length: 100, replications: 4 },
         server: { count: agents, time: { dist: exponential, mean: 1 } },
         find: { vary: { agents: "1:6:1" }, minimise: agents, subjectTo: [wait.mean <= 0.1] } }`,
    );
    const find = async (runner: JobRunner): Promise<unknown> => {
      const { design } = await loadDesign(scenario, [], {}, { finding: true });
      const journal = await JournalFile.open(
        join(folder, "find.json.journal"),
        { command: "find", design, laws: false },
        true,
      );
      return runFind(design, { runner, journal });
    };
    const first = await find(inlineRunner());
    expect(first).toMatchObject({ best: { parameters: { agents: 5 }, run: { length: 100 } } });
    expect(await find({ ...inlineRunner(), run: () => Promise.reject(new Error("no job is due")) })).toEqual(first);
  });
});
