import type { Design } from "../../scenario/design/design.js";
import { ScenarioError } from "../../scenario/error.js";
import type { ScheduleRequest, ScheduleTable } from "../../scenario/model/schedule-table.js";
import type { Log, LogRequest, SampleRequest } from "../../scenario/model/trace.js";
import type { InputFile } from "../table/input-file.js";

/** By request, as JSON. A file that has not been read yet is undefined. */
type Files<Contents> = Map<string, Contents | ScenarioError | undefined>;

/**
 * The logs, samples and schedules that the points of a design name. Checking a scenario is synchronous and reading a file is not,
 * so there are two passes. In the first, `open` records each request and fails the check. Each file is then read once,
 * with the columns of all points, and from then on `open` returns it. The others work likewise.
 */
export class LogCache {
  private readonly requests = new Map<string, LogRequest>();
  private readonly logs = new Map<string, Log | ScenarioError>();
  private readonly samples: Files<Float64Array> = new Map();
  private readonly schedules: Files<ScheduleTable> = new Map();

  readonly open = (request: LogRequest): Log => {
    const key = JSON.stringify({ ...request, columns: undefined });
    const log = this.logs.get(key);
    const known = this.requests.get(key)?.columns ?? [];
    if (log instanceof ScenarioError) throw log;
    if (log && request.columns.every((name) => known.includes(name))) return log;
    if (!log) this.requests.set(key, { ...request, columns: [...new Set([...known, ...request.columns])] });
    throw notLoaded("the file of a trace, its rows, its classes, or which of its columns are used");
  };

  readonly openSample = (request: SampleRequest): Float64Array =>
    opened(this.samples, request, "the file or the column of a distribution");

  readonly openSchedule = (request: ScheduleRequest): ScheduleTable =>
    opened(this.schedules, request, "the file of a schedule");

  /** `locate` finds a file by its name in the scenario. Its `role` is what a message calls it, such as "the trace". */
  async load(design: Design, locate: (name: string, role: string) => InputFile): Promise<void> {
    const read = async <Request extends { file: string }, Contents extends Log | Float64Array | ScheduleTable>(
      reader: (file: InputFile, request: Request) => Promise<Contents>,
      request: Request,
      role: string,
    ): Promise<Contents | ScenarioError> => {
      const contents = await reader(locate(request.file, role), request).catch(asValue);
      if (!(contents instanceof ScenarioError)) design.logs.push(withoutFindings(contents));
      return contents;
    };
    const text = JSON.stringify(design.scenario);
    // A schedule comes first, since the rest of the scenario cannot be read without its names.
    if (text.includes('"schedule') && text.includes('file"')) {
      collectRequests(design);
      const { readScheduleTable } = await import("../schedule-table.js");
      for (const key of this.schedules.keys())
        this.schedules.set(key, await read(readScheduleTable, JSON.parse(key), "the file of the schedule"));
    }
    if (/"trace"/i.test(text)) {
      collectRequests(design);
      const { readLog } = await import("./index.js");
      for (const [key, request] of this.requests) this.logs.set(key, await read(readLog, request, "the trace"));
    }
    // A check may stop at a file that is not loaded, and so hide the next.
    for (let more = /"empirical"/i.test(text) && text.includes('file"'); more; ) {
      collectRequests(design);
      const { readSample } = await import("./sample.js");
      const unread = [...this.samples].flatMap(([key, sample]) => (sample ? [] : [key]));
      for (const key of unread)
        this.samples.set(key, await read(readSample, JSON.parse(key), "the file of a distribution"));
      more = unread.length > 0;
    }
  }
}

function opened<Contents>(files: Files<Contents>, request: object, what: string): Contents {
  const key = JSON.stringify(request);
  const contents = files.get(key);
  if (contents && !(contents instanceof ScenarioError)) return contents;
  files.set(key, contents);
  throw contents ?? notLoaded(what);
}

function withoutFindings(contents: Log | Float64Array | ScheduleTable): Design["logs"][number] {
  if (!("findings" in contents)) return contents;
  const { findings, ...log } = contents;
  return log;
}

/** In the first pass nobody sees this error. After it, only a point of a search can make a new request. */
function notLoaded(what: string): ScenarioError {
  return new ScenarioError([
    { key: "find.vary", cause: `a search cannot vary ${what}`, remedy: "Use sweep or variants for that." },
  ]);
}

/** The keys that choose what is read from a file. Unlike others they may hold numbers, or use parameters. */
const ROW_KEYS = /^(sheet|column|where|from|to|interval)$/;

/** The first pass: checks one point for each way in which the sections that can name a file are set. */
function collectRequests(design: Design): void {
  const seen = new Set<string>();
  const { scenario } = design;
  const parametersChoose =
    Object.keys(scenario.arrivals ?? {}).some((key) => ROW_KEYS.test(key)) ||
    JSON.stringify(scenario).includes('"where":');
  for (let index = 0; index < design.size; index++) {
    const setting = design.setting(index);
    const relevant = setting.changes.filter(
      ({ path, value }) =>
        path.some((key) => ROW_KEYS.test(key)) ||
        (path[0] === "parameters" ? parametersChoose : typeof value !== "number" && path[0] !== "run"),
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
