import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, scratchFolder, slotq } from "./command.js";

const folder = scratchFolder();

it("keeps numbers, which an override would make untrue, out of the bundled titles", () => {
  const files = readdirSync(join(ROOT, "scenarios")).filter((name) => name.endsWith(".yaml"));
  const titles = files.map((name) => /^title: .*/m.exec(readFileSync(join(ROOT, "scenarios", name), "utf8"))?.[0]);
  expect(titles.length).toBeGreaterThan(0);
  for (const title of titles) expect(title).not.toMatch(/\d|\b(one|two|three|ten|binary|ternary)\b/i);
});

it("resumes a bundled scenario that the first release began under another title", () => {
  const out = join(folder, "mm10.json");
  const saved = readFileSync(join(ROOT, "test/cli/released-mm10.journal"), "utf8");
  writeFileSync(`${out}.journal`, saved);
  const { status } = slotq(["solve", "mm10", "rate=1,2", "distributions=[]", "--out", out, "--resume"]);
  expect(status).toBe(0);
  const { points } = JSON.parse(readFileSync(out, "utf8"));
  expect(points.map(({ scenario }) => scenario.title)).toEqual(["M/M/10 at load 0.9", "The M/M/c queue of Erlang C"]);
});
