/**
 * The finished points of a sweep or a search, in a file beside `--out`: a line that says which study they belong to,
 * then a line a point. Lines are only ever added, so a kill can truncate only the last.
 */
import * as fs from "node:fs";
import { createInterface } from "node:readline";
import { withReleasedTitle } from "../released-titles.js";
import type { Point } from "../result.js";
import type { Design } from "../scenario/design/design.js";
import { ScenarioError } from "../scenario/error.js";
import { isMapping } from "../scenario/text/plain.js";
import type { Journal } from "../study/sweep/point.js";
import { VERSION } from "../version.js";
import { digest, exactJson, parseExactJson } from "../workers/digest.js";
import { fileError, fileStatus } from "./files.js";
import { complain } from "./terminal.js";

const JOURNAL_FORMAT = 1;
const OPENING = '{"slotqJournal":';
/** Milliseconds between flushes to the disk. This matters only if the whole machine fails. */
const BETWEEN_SYNCS = 5000;

/** All that decides the figures of a point, besides its own setting. */
export interface JournalledStudy {
  readonly command: string;
  readonly design: Design;
  /** Whether a flag makes the points keep distributions that they would otherwise leave out. */
  readonly laws: boolean;
}

/** The first line of a journal. It is digested into every key, so its fields and their order must not change. */
interface Heading {
  readonly slotqJournal: number;
  readonly command: string;
  /** These two are digests. */
  readonly scenario: string;
  readonly traces: string;
  readonly laws: boolean;
}

function headingOf({ command, design, laws }: JournalledStudy): Heading {
  const [scenario, traces] = [digest(withReleasedTitle(design.scenario)), digest(design.logs)];
  return { slotqJournal: JOURNAL_FORMAT, command, scenario, traces, laws };
}

const CHANGES: { [Key in keyof Heading]: (old: unknown) => string } = {
  slotqJournal: (old) => `it has format ${old}, and this slotq reads format ${JOURNAL_FORMAT}`,
  command: (old) => `it was written by slotq ${old}`,
  scenario: () => "the scenario has changed, or its variants, overrides or seed",
  traces: () => "the contents of the trace have changed",
  laws: (old) => `it was written ${old ? "with" : "without"} --csv=distributions or --csv=intervals`,
};

export class JournalFile implements Journal {
  readonly path: string;
  /** The points in the file. */
  size = 0;
  private readonly heading: Heading;
  private readonly earlier = new Map<string, Point>();
  private file: number | undefined;
  private synced = performance.now();
  private broken = false;

  /** Refuses to start afresh where that would destroy finished work, and to resume that of another study. */
  static async open(path: string, study: JournalledStudy, resume: boolean): Promise<JournalFile> {
    const journal = new JournalFile(path, headingOf(study));
    try {
      if (fileStatus(journal.path)) await journal.read(resume);
      if (journal.size === 0) journal.remove();
    } catch (error) {
      throw error instanceof ScenarioError ? error : fileError(journal.path, "read", error);
    }
    return journal;
  }

  private constructor(path: string, heading: Heading) {
    this.path = path;
    this.heading = heading;
  }

  recall(request: unknown): Point | undefined {
    return this.size === 0 ? undefined : this.earlier.get(this.keyOf(request));
  }

  /** A disk that has filled up does not end the run, whose result can still be printed. */
  keep(request: unknown, point: Point): void {
    if (this.broken) return;
    try {
      this.file ??= this.begin();
      fs.writeFileSync(this.file, `${exactJson({ key: this.keyOf(request), point })}\n`);
      this.size++;
      if (performance.now() - this.synced < BETWEEN_SYNCS) return;
      fs.fdatasyncSync(this.file);
      this.synced = performance.now();
    } catch (error) {
      this.broken = true;
      complain(
        "warning",
        `${this.path} cannot be written, so further points are not kept: ${(error as Error).message}`,
      );
    }
  }

  remove(): void {
    if (this.file !== undefined) fs.closeSync(this.file);
    this.file = undefined;
    fs.rmSync(this.path, { force: true });
  }

  /** The key includes the heading, so that the points of another study with the same `--out` are never reused. */
  private keyOf(request: unknown): string {
    return digest([this.heading, request]).slice(0, 32);
  }

  /** Writes the heading of a new file. An existing file gets a line break, in case its last line was truncated. */
  private begin(): number {
    const file = fs.openSync(this.path, "a");
    fs.writeFileSync(
      file,
      fs.fstatSync(file).size > 0 ? "\n" : `${JSON.stringify({ ...this.heading, version: VERSION })}\n`,
    );
    return file;
  }

  private async read(resume: boolean): Promise<void> {
    const input = fs.createReadStream(this.path);
    let first: string | undefined;
    try {
      for await (const line of createInterface({ input })) {
        first ??= line;
        if (!first.startsWith(OPENING) && !(first !== "" && OPENING.startsWith(first))) {
          this.refuse(
            "this is not a journal, but has the name that the journal needs",
            "Move it, or give another --out.",
          );
        }
        const { key, point } = recordIn(line);
        if (line === first || typeof key !== "string" || !isMapping(point)) continue;
        if (this.size === 0) this.requireResumable(recordIn(first), resume);
        this.size = this.earlier.set(key, point as unknown as Point).size;
      }
    } finally {
      input.destroy();
    }
  }

  private requireResumable(found: Record<string, unknown>, resume: boolean): void {
    const afresh = "delete this file to start afresh.";
    if (!resume)
      this.refuse("holds finished points of an earlier run", `Add --resume to go on from them, or ${afresh}`);
    for (const key of Object.keys(CHANGES) as (keyof Heading)[]) {
      if (found[key] === this.heading[key]) continue;
      this.refuse(
        `cannot be resumed: ${CHANGES[key](found[key])}`,
        `Run it as it was, give another --out, or ${afresh}`,
      );
    }
    if (found.version === VERSION) return;
    complain("warning", `${this.path} was begun by slotq ${found.version}; each point keeps the version that made it.`);
  }

  private refuse(cause: string, remedy: string): never {
    throw new ScenarioError([{ file: this.path, cause, remedy }]);
  }
}

/** Empty for a truncated line, whose point is then run again. */
function recordIn(line: string): Record<string, unknown> {
  try {
    const record = parseExactJson(line);
    return isMapping(record) ? record : {};
  } catch {
    return {};
  }
}
