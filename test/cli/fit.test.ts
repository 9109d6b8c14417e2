import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { arrivalRate } from "../../src/scenario/model/arrival-rate.js";
import { readScenario } from "../scenario/support.js";
import { scratchFolder, slotq } from "./command.js";

describe("measured arrivals on the command line", () => {
  it("fit prints a scenario in which the user's names stay text", () => {
    const cwd = scratchFolder();
    const file = "a: #b\nmodel: slotted.csv";
    writeFileSync(join(cwd, file), `x,a: b\n${Array.from({ length: 50 }, (_, row) => `1,${row / 4}`).join("\n")}`);
    const { status, stdout, stderr } = slotq(["fit", file, "--time", "a: b", "run.budget=1e4"], { cwd });
    expect(status).toBe(0);
    expect(stdout).toContain("Best fit: renewal, constant gaps");
    expect(stderr).not.toContain("has no effect");
    const model = readScenario(stdout);
    expect([model.kind, arrivalRate(model)]).toEqual(["event", 4]);
  });

  it("a bundled trace is found from any folder, and said to be exact", () => {
    const { stdout } = slotq(["simulate", "measured-requests", "server.count=2,3"], { cwd: scratchFolder() });
    expect(stdout).toContain("exact for this one replay");
  });
});
