/** Checks that `defineScenario` accepts every bundled scenario and every reference case, written as a literal. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { bundledScenarios, inRepository, labelOf } from "./repository.js";

function scenarios(): { label: string; scenario: unknown }[] {
  const read = (path: string): string => readFileSync(path, "utf8");
  const cases: { id: string; scenario: unknown }[] = readdirSync(inRepository("validation")).flatMap((name) =>
    JSON.parse(read(inRepository(`validation/${name}`))),
  );
  return [
    ...bundledScenarios().map(({ path }) => ({ label: labelOf(path), scenario: parse(read(path)) })),
    ...cases.map(({ id, scenario }) => ({ label: `the case ${id}`, scenario })),
  ];
}

/** `folder` is a project in which slotq is installed. The program has a line for each scenario, and ends with the import. */
export function literalFaults(folder: string): string[] {
  const all = scenarios();
  const lines = all.map(({ scenario }) => `defineScenario(${JSON.stringify(scenario)});`);
  lines.push('import { defineScenario } from "./node_modules/slotq/src/library/define.js";');
  writeFileSync(join(folder, "literals.ts"), lines.join("\n"));
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--pretty", "false"];
  const tsc = inRepository("node_modules/.bin/tsc");
  const { status, stdout, stderr, error } = spawnSync(tsc, [...flags, "literals.ts"], {
    cwd: folder,
    encoding: "utf8",
  });
  if (status === 0) return [];
  const messages = error?.message ?? `${stdout}${stderr}`;
  return [messages.replace(/^literals\.ts\((\d+),\d+\)/gm, (place, line) => all[line - 1]?.label ?? place)];
}
