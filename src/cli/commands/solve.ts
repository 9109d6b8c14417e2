import type { Command } from "commander";
import { example, studyCommand } from "../flags.js";
import { runStudy, type StudyFlags } from "../study.js";

export function solveCommand(): Command {
  return studyCommand("solve")
    .description("solve a scenario, without simulating it")
    .option("--strict", "exit with 1 unless delay.mean and every named measure agrees with its figure under expect")
    .addHelpText("after", example("slotq solve gi-gi-1 rate=0.33", "slotq solve finite-buffer --json"))
    .action(async (source: string, overrides: string[], flags: StudyFlags) => {
      const { solveStudy } = await import("../../study/solve.js");
      await runStudy("solve", solveStudy, source, overrides, flags);
    });
}
