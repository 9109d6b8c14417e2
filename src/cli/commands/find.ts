import type { Command } from "commander";
import { EXIT } from "../exit.js";
import { example, studyCommand } from "../flags.js";
import { loadDesign } from "../input.js";
import { runPoints, type StudyFlags } from "../study.js";

export function findCommand(): Command {
  return studyCommand("find")
    .description("find the best setting that meets a scenario's targets")
    .option("--strict", "exit with 1 unless the simulation of each winner agrees")
    .addHelpText("after", example("slotq find staffing-day", "slotq find buffer-size traffic=0.8,0.9,0.95"))
    .action(async (source: string, words: string[], flags: StudyFlags) => {
      const loaded = await loadDesign(source, words, flags, { finding: true });
      const { runFind } = await import("../../study/find/index.js");
      const { best } = await runPoints("find", loaded, flags, (options) => runFind(loaded.design, options));
      if ([best].flat().includes(null)) process.exitCode ??= EXIT.failed;
    });
}
