/** How a command ends. It sets the exit code and returns, since `process.exit` would truncate output to a pipe. */
import { CommanderError } from "commander";
import { ScenarioError } from "../scenario/error.js";
import { Unstable } from "../study/errors.js";
import { complain } from "./terminal.js";

export const EXIT = { failed: 1, badInput: 2, unstable: 3, fault: 70, interrupted: 130 } as const;

export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed the help or its message.
    if (error.exitCode !== 0) process.exitCode = EXIT.badInput;
  } else if (error instanceof ScenarioError) {
    complain("error", error.message);
    process.exitCode = EXIT.badInput;
  } else if (error instanceof Unstable) {
    complain("unstable", error.message);
    for (const warning of error.warnings) complain("warning", warning);
    process.exitCode = EXIT.unstable;
  } else {
    const { message, stack } = error instanceof Error ? error : new Error(String(error));
    const hint = "This is not a mistake in the scenario. SLOTQ_DEBUG=1 shows where it happened.";
    complain("internal error", (process.env.SLOTQ_DEBUG && stack) || `${message}\n  ${hint}`);
    process.exitCode = EXIT.fault;
  }
}
