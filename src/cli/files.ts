/** Reading and writing users' files, with failures in plain words. */
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { ScenarioError } from "../scenario/error.js";
import { LIMITS } from "../scenario/limits.js";
import { decodeText } from "../scenario/text/encoding.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "this is a folder, not a file",
  EEXIST: "a file has that name",
  EACCES: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

/** Linux gives up on a path after this many symbolic links. */
const MOST_LINKS = 40;

/** The files of one of slotq's own folders, sorted by name. */
export function bundledFiles(folder: "scenarios" | "scenarios/figures" | "validation", extension: string): string[] {
  return filesIn(packageFile(folder), extension);
}

export function packageFile(path: string): string {
  return join(dirname(createRequire(import.meta.url).resolve("slotq/package.json")), path);
}

export function filesIn(folder: string, extension: string): string[] {
  const names = fs.readdirSync(folder).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => join(folder, name));
}

/** Undefined if the path does not exist or may not be accessed. */
export function fileStatus(path: string): fs.Stats | undefined {
  return fs.existsSync(path) ? fs.statSync(path) : undefined;
}

/** The absolute path without symbolic links, also where the file, or folders above it, are yet to be made. */
export function physicalPath(path: string, links = 0): string {
  try {
    // Only the native function follows a link before it applies a `..` after it, as the system does.
    return fs.realpathSync.native(path);
  } catch {
    if (dirname(path) === path) return resolve(path);
    const place = join(physicalPath(dirname(path), links), basename(path));
    const target = links < MOST_LINKS ? linkTarget(place) : undefined;
    if (target === undefined) return place;
    return physicalPath(isAbsolute(target) ? target : `${dirname(place)}${sep}${target}`, links + 1);
  }
}

function linkTarget(path: string): string | undefined {
  try {
    return fs.readlinkSync(path);
  } catch {
    return undefined;
  }
}

/** The name of a path in messages. */
export function fileLabel(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** A file, or `-` for standard input. Reading stops at the limit, so that an endless input is refused too. */
export async function readText(path: string, limit: number = LIMITS.size): Promise<string> {
  const file = fileLabel(path);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : fs.createReadStream(path)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) break;
    }
  } catch (error) {
    throw fileError(file, "read", error);
  }
  if (size > limit) {
    const cause = `it is larger than the limit of ${limit / 2 ** 20} MB`;
    throw new ScenarioError([{ file, cause, remedy: "Is it the right file?" }]);
  }
  return decodeText(Buffer.concat(chunks));
}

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

/** As `writeAtomically`, for text that takes long to make. Ctrl-C removes the draft, and then the answer is false. */
export async function writeInterruptibly(path: string, pieces: Iterable<string>): Promise<boolean> {
  let interrupted = false;
  // A device or a pipe has no draft, and may block for ever, so there Ctrl-C must end the process as usual.
  // The handler is never removed: npm passes on a Ctrl-C that the terminal has already delivered.
  if (fileStatus(path)?.isFile() !== false)
    process.on("SIGINT", () => {
      interrupted = true;
    });
  for (const _ of writingPieces(path, pieces)) {
    // A signal is handled only between turns of the event loop.
    await setImmediate();
    if (interrupted) return false;
  }
  return true;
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

export function fileError(file: string, verb: string, error: unknown): ScenarioError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new ScenarioError([
    { file, cause: `cannot be ${verb}: ${CAUSES[code] ?? message}`, remedy: "Check the path." },
  ]);
}
