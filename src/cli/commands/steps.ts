import type { Command } from "commander";
import { settingLabel } from "../../point.js";
import { columns } from "../../report/text.js";
import { LIMITS } from "../../scenario/limits.js";
import { DEFAULT_STEPS } from "../../simulation/step-table.js";
import { example, type ScenarioFlags, scenarioCommand, variantOption, wholeNumber } from "../flags.js";
import { loadDesign } from "../input.js";
import { asJson, complain, hasColour, print } from "../terminal.js";

interface StepsFlags extends ScenarioFlags {
  readonly count: number;
  readonly variant?: string;
  readonly json?: boolean;
}

export function stepsCommand(): Command {
  return scenarioCommand("steps")
    .description("show the first slots or events, one a row, to check a model by eye")
    .option("-n, --count <n>", "how many rows", wholeNumber(1, LIMITS.stepRows), DEFAULT_STEPS)
    .addOption(variantOption())
    .option("--json", "print the columns and rows as JSON")
    .addHelpText("after", example("slotq steps gi-gi-1 --count 20 --seed 7"))
    .action(showSteps);
}

async function showSteps(source: string, overrides: string[], flags: StepsFlags): Promise<void> {
  const { design } = await loadDesign(source, overrides, flags);
  const { onlyModel } = await import("../../study/log.js");
  const model = flags.variant === undefined ? design.firstModel() : onlyModel(design, flags);
  const { steps } = await import("../../simulation/index.js");
  const table = steps(model, model.run.seed, flags.count);
  const layout = table.columns.map((heading, index) => ({ heading, cell: (row: string[]) => row[index] || " " }));
  print(flags.json ? asJson(table) : `${columns(layout, table.rows, hasColour()).join("\n")}\n`);
  if (!design.isSingle && flags.variant === undefined) {
    const first = design.instance(design.setting(0));
    const keys = design.swept.map(({ name }) => name);
    const label = settingLabel({ variant: first.variant, parameters: first.parameters, ...first.units }, keys);
    complain("warning", `These are the steps of the first point only: ${label}.`);
  }
  for (const warning of new Set([...design.warnings, ...model.warnings])) complain("warning", warning);
}
