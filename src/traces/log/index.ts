/** Reads a file of measured arrivals into typed arrays, sorted by time. */

import { type Problem, ScenarioError } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import type { Log, LogRequest } from "../../scenario/model/trace.js";
import { scanTable } from "../table/index.js";
import { type InputFile, nameOf } from "../table/input-file.js";
import type { Layout } from "../table/layout.js";
import type { OnRecord } from "../table/records.js";
import { LogReader, otherColumns, type ScanOptions } from "./reader.js";
import { stretchOf } from "./stretch.js";
import { TimeColumn } from "./time-column.js";

/** How far a scan got. One that failed may still have found the columns that are missing from its times. */
type Outcome = { reader: LogReader; error?: undefined } | { reader?: LogReader; error: ScenarioError };

export async function readLog(
  source: InputFile,
  request: LogRequest,
  mostRows: number = LIMITS.traceRows,
): Promise<Log> {
  const file = nameOf(source);
  const options = { source, file, request, mostRows };
  const alone = await settle(options);
  const warnings: Problem[] = [];
  const joins = request.gaps === undefined ? alone.reader?.parts.joins(alone.error !== undefined) : [];
  for (const { time, about, lacks } of joins ?? []) {
    const { reader: joined, error } = await settle({ ...options, request: { ...request, time } });
    const isSorted = !error && joined.times.order.isSorted;
    const key = `arrivals.time: [${time.join(", ")}]`;
    if (
      isSorted &&
      lacks === "date" &&
      (alone.error || (joined.times instanceof TimeColumn && joined.times.clockStartsAgain))
    ) {
      const cause = `the times of day were joined with the dates in ${time[0]}`;
      return joined.log([{ ...about, file, cause, remedy: `Write ${key} to confirm that.` }]);
    }
    const isRelevant = alone.error ? alone.error.problems[0].key === about.key : lacks === "date" || isSorted;
    if (!isRelevant) continue;
    const cause = lacks === "date" ? `the dates in ${time[0]}` : `the times of day in ${time[1]}`;
    const remedy = `If they belong to the arrivals, write ${key}.`;
    warnings.push({ ...about, file, cause: `${cause} were not used`, remedy });
  }
  if (alone.error) throw new ScenarioError([...alone.error.problems, ...warnings]);
  return alone.reader.log(warnings);
}

/**
 * Streams the file once, or again if a late cell shows that early ones were read the wrong way. `from` and `to` can be
 * placed only once all times are known, so a scan of the times alone comes first.
 */
async function settle(options: ScanOptions): Promise<Outcome> {
  let reader: LogReader | undefined;
  const scan = async (own: ScanOptions): Promise<LogReader> => {
    const { source, request } = own;
    const begin = (layout: Layout): OnRecord => {
      reader = new LogReader(layout, own);
      return reader.add.bind(reader);
    };
    const [time = request.gaps, ...joined] = request.time ?? [];
    await scanTable(source, time, begin, { sheet: request.sheet, columns: [...joined, ...otherColumns(request)] });
    return reader as LogReader;
  };
  const corrected = async (own: ScanOptions): Promise<[LogReader, ScanOptions]> => {
    const first = await scan(own);
    const correction = first.correction();
    const last = correction ? await scan(correction) : first;
    if (last.rows === 0) last.check();
    return [last, correction ?? own];
  };
  try {
    const { file, request } = options;
    if (!request.from && !request.to) return { reader: (await corrected(options))[0] };
    const [timed, known] = await corrected({ ...options, stretch: () => false });
    timed.check();
    return { reader: (await corrected({ ...known, stretch: stretchOf(timed.clock, known.request, file) }))[0] };
  } catch (error) {
    if (error instanceof ScenarioError) return { reader, error };
    throw error;
  }
}
