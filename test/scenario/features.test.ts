import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { featuresOf } from "../../src/scenario/model/features.js";
import { node, ROOT, scratchFolder } from "../cli/command.js";

it("lists the features of a model, and no others", () => {
  const mm1 = { model: "event", arrivals: { process: "poisson", rate: 0.5 }, server: { time: 1 } };
  expect(featuresOf(checkScenario(mm1))).toEqual(["poisson", "fifo"]);
  const centre = {
    model: "event",
    arrivals: { process: "poisson", rate: "1 / (1 + system)" },
    queue: { discipline: "lifo", capacity: 0, patience: 2 },
    server: { count: 3, time: 1, activation: { t: 2, setup: 1 } },
  };
  expect(featuresOf(checkScenario(centre)).join(" ")).toBe(
    "poisson rateBySystem lifo capacity patience servers activation activationTimer setup",
  );
});

describe("the list of features", () => {
  const folder = scratchFolder();
  for (const part of ["scenario", "distributions", "numerics"])
    cpSync(join(ROOT, "src", part), join(folder, part), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, target: "ES2023", module: "preserve" };
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions, files: ["scenario/model/features.ts"] }),
  );
  const source = readFileSync(join(ROOT, "src/scenario/model/model.ts"), "utf8");

  /** What the type checker says once `added` is written before `anchor` in the types of the model. */
  function errorsWith(added, anchor) {
    expect(source).toContain(anchor);
    writeFileSync(join(folder, "scenario/model/model.ts"), source.replace(anchor, added + anchor));
    return node([join(ROOT, "node_modules/typescript/bin/tsc"), "--project", folder]).stdout;
  }

  it("compiles with the model as it is", () => {
    expect(errorsWith("", "readonly patience?")).toBe("");
  });

  it.each([
    ["readonly novelty?: number;", "readonly observe?: Observation"],
    ["readonly novelty?: number;", "readonly patience?"],
    ["readonly novelty?: number;", "readonly availability?"],
    ["readonly novelty?: number;", "readonly shutdown?"],
    ["readonly novelty?: number;", "readonly idle:"],
    ["readonly novelty?: number;", "readonly expectations:"],
    ['"novelty" | ', '"sharing"'],
    ['"novelty" | ', '"periodic"'],
  ])("does not compile with %s added before %s", (added, anchor) => {
    expect(errorsWith(added, anchor)).toMatch(/features\.ts.*novelty/s);
  });
});
