import type { Command } from "commander";
import { example, studyCommand } from "../flags.js";
import { runStudy, type StudyFlags } from "../study.js";

export function simulateCommand(): Command {
  return studyCommand("simulate")
    .description("simulate a scenario, solve it, and compare the two")
    .option("--strict", "exit with 1 unless delay.mean and every named measure agrees")
    .addHelpText("after", example("slotq simulate gi-gi-1", "slotq simulate link.yaml rate=0.25 --out link.json"))
    .action(async (source: string, overrides: string[], flags: StudyFlags) => {
      const { simulateStudy } = await import("../../study/simulate.js");
      await runStudy("simulate", simulateStudy, source, overrides, flags);
    });
}
