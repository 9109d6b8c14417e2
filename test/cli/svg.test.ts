import * as fs from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { reportCommand } from "../../src/cli/commands/report.js";
import { requireOutputs } from "../../src/cli/outputs.js";
import { writeResultSvgs, writeSvgs } from "../../src/cli/svg-folder.js";
import type { Result } from "../../src/result.js";
import { scratchFolder, slotq } from "./command.js";

const folder = scratchFolder();
const at = (name: string): string => join(folder, name);
const filesIn = (name: string): string[] => fs.readdirSync(at(name)).sort();

afterEach(() => vi.restoreAllMocks());

describe("--svg", () => {
  it("makes the folder and writes each plot, the same from a run as from its saved result", async () => {
    const words = ["solve", "gi-gi-1", "distributions=[delay]", "--svg", at("new/run"), "--out", at("new/link.json")];
    const run = slotq(words);
    expect([run.status, filesIn("new/run")]).toEqual([0, ["delay-histogram.svg", "delay-tail.svg"]]);
    expect(run.stderr).toContain("Wrote 2 plots");
    const [printed] = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write").mockReturnValue(true));
    await reportCommand().parseAsync([at("new/link.json"), "--svg", at("saved")], { from: "user" });
    expect(printed).not.toHaveBeenCalled();
    const svg = fs.readFileSync(at("new/run/delay-tail.svg"), "utf8");
    expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*<\/svg>\n$/s);
    expect(fs.readFileSync(at("saved/delay-tail.svg"), "utf8")).toBe(svg);
  });

  it("is refused before the run if a plot could replace an input or an output, or if it names a file", () => {
    const inputs = [{ path: at("log.csv"), role: "the trace" }];
    fs.writeFileSync(at("log.csv"), "t\n0\n");
    fs.mkdirSync(at("linked"));
    fs.symlinkSync(at("log.csv"), at("linked/delay-tail.svg"));
    expect(() => requireOutputs({ svg: at("linked") }, inputs)).toThrow("--svg would overwrite the trace");
    expect(() => requireOutputs({ svg: at("both"), out: at("both/warm-up.svg") }, inputs)).toThrow("the same file");
    expect(() => requireOutputs({ svg: at("log.csv") }, inputs)).toThrow("a file has that name");
    requireOutputs({ svg: folder, html: at("page.html") }, inputs);
  });

  it("keeps long names apart and within the limit of a file system", () => {
    vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const plot = { title: "", svg: "<svg/>", csv: "", labelledCsv: "", notes: [] };
    fs.mkdirSync(at("long"));
    writeSvgs(
      at("long"),
      ["a", "b"].map((end) => ({ ...plot, name: "待".repeat(100) + end })),
    );
    expect(filesIn("long")).toEqual([`${"待".repeat(66)}-2.svg`, `${"待".repeat(66)}.svg`]);
  });

  it("warns if there is no plot", async () => {
    const written = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const result = { scenario: {}, run: null, measures: {}, distributions: {} } as Result;
    await writeResultSvgs(at("none"), result);
    expect(written.mock.calls.join()).toContain("the result has no plot");
  });
});
