/** Writes users' files through a draft, so that a failure or Ctrl-C leaves the old file as it was. */
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { ScenarioError } from "../scenario/error.js";
import { CAUSES, fileError, fileStatus, linkTarget, physicalPath } from "./files.js";

const ENDING_SIGNALS = ["SIGTERM", "SIGHUP"];

/** Finds out before a long run, not after it, that `path` cannot be written. */
export function requireWritable(path: string): void {
  finish(
    writing(path, (target, draft) => {
      if (fs.existsSync(target)) fs.accessSync(target, fs.constants.W_OK);
      if (draft !== undefined) fs.writeFileSync(draft, "");
      return [];
    }),
  );
}

/** Writes a draft and renames it, so that a reader finds the old file or the new one, never half of it. */
export function writeAtomically(path: string, text: string | Iterable<string>): void {
  finish(writingPieces(path, typeof text === "string" ? [text] : text));
}

/**
 * As `writeAtomically`, for text that takes long to make. Ctrl-C removes the draft, and then the answer is false.
 * SIGTERM and SIGHUP remove it too, and then end the process as usual.
 */
export async function writeInterruptibly(path: string, pieces: Iterable<string>): Promise<boolean> {
  let received: NodeJS.Signals | undefined;
  const receive = (signal: NodeJS.Signals): void => {
    received ??= signal;
  };
  // A device or a pipe has no draft, and may block for ever, so there a signal must end the process at once.
  if (fileStatus(path)?.isFile() !== false)
    for (const signal of ["SIGINT", ...ENDING_SIGNALS]) process.on(signal, receive);
  try {
    for (const _ of writingPieces(path, pieces)) {
      // A signal is handled only between turns of the event loop.
      await setImmediate();
      if (received) return false;
    }
    return true;
  } finally {
    // The handler of Ctrl-C stays: npm passes on a Ctrl-C that the terminal has already delivered.
    for (const signal of ENDING_SIGNALS) process.off(signal, receive);
    if (received && received !== "SIGINT") process.kill(process.pid, received);
  }
}

/** Pauses after each piece. If it is not resumed, the old file stays. */
function writingPieces(path: string, pieces: Iterable<string>): Iterable<void> {
  return writing(path, function* (target, draft) {
    const file = fs.openSync(draft ?? target, "w", fileStatus(target)?.mode);
    try {
      for (const piece of pieces) yield fs.writeFileSync(file, piece);
      if (draft !== undefined) fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    if (draft !== undefined) fs.renameSync(draft, target);
  });
}

function finish(steps: Iterable<void>): void {
  for (const _ of steps);
}

export function makeFolder(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError(path, "made", error);
  }
}

/**
 * Calls `write` with the path, symbolic links resolved, and with the path of a temporary draft beside it.
 * A device, a pipe or an open file without a name cannot be replaced by renaming, so it gets no draft.
 */
function* writing(path: string, write: (target: string, draft?: string) => Iterable<void>): Generator<void> {
  const status = fileStatus(path);
  const replaceable = !status || (status.isFile() && status.nlink > 0);
  const target = replaceable ? physicalPath(path) : path;
  const draft = replaceable ? unusedName(join(dirname(target), `.${basename(target)}.${process.pid}`)) : undefined;
  try {
    if (status?.isDirectory() || /(^|[/\\])$/.test(path)) throw new Error(CAUSES.EISDIR);
    yield* write(target, draft);
  } catch (error) {
    // Text that is made as it is written can meet a mistake in the scenario.
    throw error instanceof ScenarioError ? error : fileError(path, "written", error);
  } finally {
    if (draft !== undefined && fs.existsSync(draft)) fs.rmSync(draft);
  }
}

/** A draft must not take the place of any file, nor be written through a link. */
function unusedName(path: string): string {
  return fs.existsSync(path) || linkTarget(path) !== undefined ? unusedName(`${path}~`) : path;
}
