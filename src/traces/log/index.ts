/** Reads a file of measured arrivals into typed arrays, sorted by time. */
import { type Problem, ScenarioError } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import type { Log, LogRequest } from "../../scenario/model/trace.js";
import { scanTable } from "../table/index.js";
import type { Layout } from "../table/layout.js";
import type { OnRecord } from "../table/records.js";
import { LogReader, type ScanOptions } from "./reader.js";

/** How far a scan got. One that failed may still have found the columns that are missing from its times. */
type Outcome = { reader: LogReader; error?: undefined } | { reader?: LogReader; error: ScenarioError };

export async function readLog(path: string, request: LogRequest, mostRows: number = LIMITS.traceRows): Promise<Log> {
  const options = { file: path, request, mostRows };
  const alone = await settle(options);
  const warnings: Problem[] = [];
  for (const { time, about, lacks } of alone.reader?.parts.joins(alone.error !== undefined) ?? []) {
    const { reader: joined, error } = await settle({ ...options, request: { ...request, time } });
    const isSorted = !error && joined.times.order.isSorted;
    const key = `arrivals.time: [${time.join(", ")}]`;
    if (isSorted && lacks === "date" && (alone.error || joined.times.clockStartsAgain)) {
      const cause = `the times of day were joined with the dates in ${time[0]}`;
      return joined.log([{ ...about, file: path, cause, remedy: `Write ${key} to confirm that.` }]);
    }
    const isRelevant = alone.error ? alone.error.problems[0].key === about.key : lacks === "date" || isSorted;
    if (!isRelevant) continue;
    const cause = lacks === "date" ? `the dates in ${time[0]}` : `the times of day in ${time[1]}`;
    const remedy = `If they belong to the arrivals, write ${key}.`;
    warnings.push({ ...about, file: path, cause: `${cause} were not used`, remedy });
  }
  if (alone.error) throw new ScenarioError([...alone.error.problems, ...warnings]);
  return alone.reader.log(warnings);
}

/** Streams the file once, or twice if a late cell shows that early ones were read the wrong way. */
async function settle(options: ScanOptions): Promise<Outcome> {
  let reader: LogReader | undefined;
  const scan = async (own: ScanOptions): Promise<LogReader> => {
    const { file, request } = own;
    const begin = (layout: Layout): OnRecord => {
      reader = new LogReader(layout, own);
      return reader.add.bind(reader);
    };
    const { time: [time, ...joined] = [], sheet, columns, classes } = request;
    await scanTable(file, time, begin, {
      sheet,
      columns: [...joined, ...columns, ...(classes ? [classes.column] : [])],
    });
    if (reader && reader.rows > 0) return reader;
    throw new ScenarioError([
      { file, cause: "there is no row below the header", remedy: "Give one row for each arrival." },
    ]);
  };
  try {
    const first = await scan(options);
    const correction = first.correction();
    return { reader: correction ? await scan(correction) : first };
  } catch (error) {
    if (error instanceof ScenarioError) return { reader, error };
    throw error;
  }
}
