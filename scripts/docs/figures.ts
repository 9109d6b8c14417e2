/** Redraws docs/figures/ from scenarios/figures/, or only the figures named. Fails unless every point agrees. */
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "yaml";
import type * as Library from "../../src/index.js";
import { figureScenarios, inRepository } from "./repository.js";

// The bundle, since its workers start ten times sooner than those of the sources.
const { plots, simulate }: typeof Library = await import(new URL("../../dist/index.js", import.meta.url).href);

/** A tenth of a pixel is fine enough, and halves the file. */
function compact(svg: string): string {
  return svg.replace(/ (?:d|cx|cy|[xy][12]|transform)="[^"]*"/g, (attribute) =>
    attribute.replace(/\d+\.\d{2,}/g, (digits) => String(Number(Number(digits).toFixed(1)))),
  );
}

const wanted = process.argv.slice(2);
const figures = figureScenarios();
const unknown = wanted.find((name) => !figures.some((figure) => figure.name === name));
if (unknown !== undefined) throw new Error(`scenarios/figures/ has no ${unknown}.yaml`);

for (const { name, path } of figures.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
  const scenario: { plot?: object; schedule?: object } = parse(readFileSync(path, "utf8"));
  const result: Library.Result | Library.SweepResult = await simulate(scenario);
  const drawn = await plots(result);
  const plot = scenario.plot || scenario.schedule ? drawn[0] : drawn.find(({ name }) => name.endsWith("tails"));
  if (!plot) throw new Error(`${name} has neither a plot nor tails that fit in one figure`);
  writeFileSync(inRepository(`docs/figures/${name}.svg`), `${compact(plot.svg)}\n`);

  const points = "points" in result ? result.points : [result];
  const unconfirmed = points.filter(({ verdict }) => verdict !== "agrees");
  console.log(`${name}: ${points.length - unconfirmed.length} of ${points.length} points agree`);
  if (unconfirmed.length > 0) process.exitCode = 1;
}
