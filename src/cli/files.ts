/** Finds and reads files, and puts a failure of the file system in plain words. */
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { ScenarioError } from "../scenario/error.js";
import { LIMITS } from "../scenario/limits.js";
import { decodeText } from "../scenario/text/encoding.js";

export const CAUSES: Readonly<Record<string, string>> = {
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

/** Undefined if the path is not a symbolic link. */
export function linkTarget(path: string): string | undefined {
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

export function fileError(file: string, verb: string, error: unknown): ScenarioError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new ScenarioError([
    { file, cause: `cannot be ${verb}: ${CAUSES[code] ?? message}`, remedy: "Check the path." },
  ]);
}
