import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadDesign } from "../../src/cli/input.js";
import { scratchFolder } from "./command.js";

const file = join(scratchFolder(), "link.yaml");
const LINK = "parameters: { rate: 0.2 }\narrivals: { count: { dist: poisson, mean: rate } }\nserver: { time: 2 }\n";

it.each([
  ["a duplicate key", "server: { time: 3 }\nmeasures: [wiat.mean]", ["server", "measures.0"]],
  ["a duplicate key in a sweep", "sweep: { rate: [0.1], rate: [0.2] }\nqeue: {}", ["sweep.rate", "qeue"]],
  ["a mistake under sweep", "sweep: { rat: [0.1] }\nqeue: {}", ["sweep.rat", "qeue"]],
])("%s is reported together with the other mistakes", async (_, lines, [first, second]) => {
  writeFileSync(file, LINK + lines);
  await expect(loadDesign(file, [], {})).rejects.toMatchObject({
    problems: [
      { file, line: 4, key: first },
      { file, line: 5, key: second },
    ],
  });
});
