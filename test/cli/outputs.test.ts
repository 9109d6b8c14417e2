import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadDesign } from "../../src/cli/input.js";
import { requireOutputs } from "../../src/cli/outputs.js";
import { writeAtomically } from "../../src/cli/writing.js";
import { ROOT, scratchFolder, slotq } from "./command.js";

const folder = scratchFolder();
/** Not `join`, which would take a `..` away. */
const at = (name: string): string => `${folder}/${name}`;

const FILES = {
  "replay.yaml": "model: event\narrivals: { process: trace, file: log.csv, time: t }\nserver: { time: 1 }\n",
  "log.csv": "t\n0\n1\n5\n",
  "other.csv": "t\n0\n2\n3\n",
  "variants.csv": "name,arrivals.file\nfirst,log.csv\nsecond,other.csv\n",
  "sweep.journal": "t\n0\n4\n",
};
for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(at(name), text);
fs.mkdirSync(at("deep/inner"), { recursive: true });
fs.symlinkSync("log.csv", at("soft"));
fs.linkSync(at("log.csv"), at("hard"));
fs.symlinkSync(folder, at("deep/top"));
fs.symlinkSync("deep/inner", at("shortcut"));
fs.symlinkSync("new.json", at("dangling"));

describe("an output", () => {
  it.each([
    ["replay.yaml", [], "the scenario"],
    ["log.csv", [], "the trace"],
    ["soft", [], "the trace"],
    ["hard", [], "the trace"],
    ["deep/top/log.csv", [], "the trace"],
    ["shortcut/../../log.csv", [], "the trace"],
    ["other.csv", ["arrivals.file=other.csv"], "the trace"],
    ["other.csv", [`variants=${at("variants.csv")}`], "the trace"],
    ["variants.csv", [`variants=${at("variants.csv")}`], "the table of variants"],
  ])("may not be %s, which the run with %j reads", async (name, words, role) => {
    const { inputs } = await loadDesign(at("replay.yaml"), words, {});
    expect(() => requireOutputs({ out: at(name) }, inputs)).toThrow(`--out would overwrite ${role}`);
    expect(() => requireOutputs({ html: at(name) }, inputs)).toThrow(`--html would overwrite ${role}`);
  });

  it("may not be a bundled scenario", async () => {
    const { inputs } = await loadDesign("gi-gi-1", [], {});
    expect(() => requireOutputs({ out: join(ROOT, "scenarios/gi-gi-1.yaml") }, inputs)).toThrow("the scenario");
  });

  it.each(["deep/top/new.json", "dangling", "new.json.journal"])("may not be another output, as %s", (name) => {
    const flags = { out: at("new.json"), html: at(name) };
    expect(() => requireOutputs(flags, [], at("new.json.journal"))).toThrow("name the same file");
  });

  it("may be a device, or a file that the run does not read", async () => {
    const { inputs } = await loadDesign(at("replay.yaml"), [], {});
    expect(() => requireOutputs({ out: "/dev/null", html: "/dev/null" }, inputs)).not.toThrow();
    expect(() => requireOutputs({ out: at("other.csv") }, inputs)).not.toThrow();
  });

  it("goes where the system finds it, and its draft replaces nothing", () => {
    const draft = at(`deep/.log.csv.${process.pid}`);
    for (const file of [at("deep/log.csv"), draft]) fs.writeFileSync(file, "old");
    writeAtomically(at("shortcut/../log.csv"), "new");
    const texts = [at("deep/log.csv"), draft, at("log.csv")].map((file) => fs.readFileSync(file, "utf8"));
    expect(texts).toEqual(["new", "old", FILES["log.csv"]]);
  });
});

describe("a command that would overwrite its input", () => {
  const [cases] = fs.readdirSync(join(ROOT, "validation")).filter((name) => name.endsWith(".json"));
  fs.copyFileSync(join(ROOT, "validation", cases), at("cases.json"));

  it.each([
    ["replay.yaml", "simulate - --out replay.yaml"],
    ["sweep.journal", "simulate replay.yaml arrivals.file=sweep.journal server.time=1,2 --out sweep"],
    ["cases.json", "report cases.json --html cases.json"],
    ["cases.json", "validate cases.json --out missing/../cases.md"],
  ])("leaves %s alone: %s", (name, line) => {
    const state = (): unknown => [fs.readdirSync(folder), fs.readFileSync(at(name), "utf8")];
    const before = state();
    const input = fs.openSync(at("replay.yaml"), "r");
    const { status, stderr } = slotq(line.split(" "), { cwd: folder, stdio: [input, "pipe", "pipe"] });
    fs.closeSync(input);
    expect([status, stderr]).toEqual([2, expect.stringContaining("would overwrite")]);
    expect(state()).toEqual(before);
  });
});
