import type { Command } from "commander";
import { columns } from "../../report/text.js";
import { LIMITS } from "../../scenario/limits.js";
import { DEFAULT_STEPS } from "../../simulation/step-table.js";
import { example, type ScenarioFlags, scenarioCommand, wholeNumber } from "../flags.js";
import { loadDesign } from "../input.js";
import { asJson, complain, hasColour, print } from "../terminal.js";

interface StepsFlags extends ScenarioFlags {
  readonly count: number;
  readonly json?: boolean;
}

export function stepsCommand(): Command {
  return scenarioCommand("steps")
    .description("show the first slots or events, one a row, to check a model by eye")
    .option("-n, --count <n>", "how many rows", wholeNumber(1, LIMITS.stepRows), DEFAULT_STEPS)
    .option("--json", "print the columns and rows as JSON")
    .addHelpText("after", example("slotq steps gi-gi-1 --count 20 --seed 7"))
    .action(showSteps);
}

async function showSteps(source: string, overrides: string[], flags: StepsFlags): Promise<void> {
  const { design } = await loadDesign(source, overrides, flags);
  const model = design.firstModel();
  const { steps } = await import("../../simulation/index.js");
  const table = steps(model, model.run.seed, flags.count);
  const layout = table.columns.map((heading, index) => ({ heading, cell: (row: string[]) => row[index] || " " }));
  print(flags.json ? asJson(table) : `${columns(layout, table.rows, hasColour()).join("\n")}\n`);
  for (const warning of new Set([...design.warnings, ...model.warnings])) complain("warning", warning);
}
