#!/usr/bin/env node
import { Command } from "commander";
import { VERSION } from "../version.js";
import { startThreadEarly } from "../workers/node-worker.js";
import { exploreCommand } from "./commands/explore.js";
import { findCommand } from "./commands/find.js";
import { fitCommand } from "./commands/fit.js";
import { listCommand } from "./commands/list.js";
import { logCommand } from "./commands/log.js";
import { reportCommand } from "./commands/report.js";
import { schemaCommand } from "./commands/schema.js";
import { simulateCommand } from "./commands/simulate.js";
import { solveCommand } from "./commands/solve.js";
import { stepsCommand } from "./commands/steps.js";
import { validateCommand } from "./commands/validate.js";
import { workerCommand } from "./commands/worker.js";
import { reportFailure } from "./exit.js";
import { fileStatus } from "./files.js";
import { example } from "./flags.js";
import { guardStreams, withoutPasswords } from "./terminal.js";

/** In the order of the help. Each loads what is heavy only when it runs. */
const COMMANDS = [
  simulateCommand,
  solveCommand,
  findCommand,
  exploreCommand,
  stepsCommand,
  logCommand,
  fitCommand,
  validateCommand,
  reportCommand,
  workerCommand,
  listCommand,
  schemaCommand,
];

const program = new Command("slotq")
  .description("Simulates a queue, solves it exactly, and says whether the two agree.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
  .showHelpAfterError("(--help shows the usage and an example)")
  .addHelpText("after", example("slotq simulate gi-gi-1 rate=0.25"));
for (const command of COMMANDS) program.addCommand(command().copyInheritedSettings(program));
program.hook("preAction", (_, command) => {
  if (command.name() === "simulate" && !command.opts().redis) startThreadEarly();
});

guardStreams();
// --csv takes the next word only if that names its rows, so that the scenario or an override may follow it.
const namesRows = (word: string): boolean =>
  word === "distributions" || (["points", "intervals"].includes(word) && !fileStatus(word)?.isFile());
const words = process.argv.map((word, at, all) => (word === "--csv" && !namesRows(all[at + 1]) ? "--csv=auto" : word));
program.parseAsync(words).catch(reportFailure);
