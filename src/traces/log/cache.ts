import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { Design } from "../../scenario/design/design.js";
import { ScenarioError } from "../../scenario/error.js";
import type { Log, LogRequest } from "../../scenario/model/trace.js";

/**
 * The logs that the points of a design name. Checking a scenario is synchronous and reading a file is not, so there are
 * two passes. In the first, `open` records each request and fails the check. Each file is then read once, with the
 * columns of all points, and from then on `open` returns it.
 */
export class LogCache {
  private readonly requests = new Map<string, LogRequest>();
  private readonly logs = new Map<string, Log | ScenarioError>();

  readonly open = (request: LogRequest): Log => {
    const key = JSON.stringify({ ...request, columns: undefined });
    const log = this.logs.get(key);
    const known = this.requests.get(key)?.columns ?? [];
    if (log instanceof ScenarioError) throw log;
    if (log && request.columns.every((name) => known.includes(name))) return log;
    if (!log) this.requests.set(key, { ...request, columns: [...new Set([...known, ...request.columns])] });
    // In the first pass nobody sees this error. After it, only a point of a search can make a new request.
    const cause = "a search cannot vary the file of a trace, its classes, or which of its columns are used";
    throw new ScenarioError([{ key: "find.vary", cause, remedy: "Use sweep or variants for that." }]);
  };

  /** `typed` is a path from the command line, which may also be relative to the working folder. */
  async load(design: Design, folder: string, typed: unknown, onRead: (path: string) => void): Promise<void> {
    if (!/"trace"/i.test(JSON.stringify(design.scenario))) return;
    collectRequests(design);
    const { readLog } = await import("./index.js");
    for (const [key, request] of this.requests) {
      const { file } = request;
      const path = isAbsolute(file) || (file === typed && existsSync(file)) ? file : join(folder, file);
      onRead(path);
      const log = await readLog(path, request).catch(asValue);
      this.logs.set(key, log);
      if (!(log instanceof ScenarioError)) design.logs.push(log);
    }
  }
}

/** The first pass: checks one point for each way in which the arrivals and the server are set. */
function collectRequests(design: Design): void {
  const seen = new Set<string>();
  for (let index = 0; index < design.size; index++) {
    const setting = design.setting(index);
    const relevant = setting.changes.filter(
      ({ path: [section], value }) => typeof value !== "number" && (section === "arrivals" || section === "server"),
    );
    const key = JSON.stringify(relevant.map(({ path, value }) => [path, value]));
    if (!seen.has(key)) design.probe(setting);
    seen.add(key);
  }
}

/** A bad file fails the points that use it, and no others. */
function asValue(error: unknown): ScenarioError {
  if (error instanceof ScenarioError) return error;
  throw error;
}
