/** Makes the arrays of a log from the cells that were read: cut to the stretch, sorted, and with a row for each arrival. */
import { Fault, type Problem, ScenarioError } from "../../scenario/error.js";
import type { CountRequest } from "../../scenario/model/log-rows.js";
import { type ArrayType, type Log, WRITTEN_ROWS } from "../../scenario/model/trace.js";
import { type ChunkedArray, sharedArray, sortStably } from "./chunked-array.js";
import { type CountedArrivals, type CountedRows, countedArrivals } from "./counts.js";

interface Counts extends CountRequest, Pick<CountedRows, "ticksPerNanosecond" | "mostArrivals"> {
  readonly values: ChunkedArray;
  readonly file: string;
  readonly heading: string;
}

interface ReadRows {
  readonly ticks: ChunkedArray;
  /** The indices in `ticks` of the rows that the other arrays hold, if those are not all. */
  readonly kept?: ChunkedArray;
  /** The place of each row in the file, if some were left out. */
  readonly written?: ChunkedArray;
  readonly columns: readonly { readonly name: string; readonly values: ChunkedArray }[];
  readonly classes?: ChunkedArray;
  readonly count?: Counts;
}

interface ArrangedRows extends Pick<Log, "lead" | "times" | "columns" | "classes" | "intervals"> {
  /** The times of the rows, which are those of the arrivals unless there are counts. */
  readonly rowTimes: Float64Array;
  /** Where sorting moved each row, if it moved any. */
  readonly places?: Uint32Array;
  readonly warnings: readonly Problem[];
}

export function arrangeRows({ ticks, kept, written, columns, classes, count }: ReadRows): ArrangedRows {
  const all = ticks.moveToShared(Float64Array);
  const rowTimes = kept ? picked(Float64Array, all, kept.moveToShared(Float64Array)) : all;
  const places = sortStably(rowTimes);
  const lead = rowTimes[0];
  for (let row = 0; row < rowTimes.length; row++) rowTimes[row] -= lead;
  const allTimes = kept && count ? all.map((time) => time - lead).sort() : rowTimes;
  const counted =
    count && arrivalsOf(count, { times: rowTimes, allTimes, counts: count.values.moveToShared(Float64Array, places) });
  const arranged = <Values extends Float64Array | Uint16Array>(
    Type: ArrayType<Values>,
    values: ChunkedArray,
  ): Values => {
    const sorted = values.moveToShared(Type, places);
    return counted ? picked(Type, sorted, counted.rows) : sorted;
  };
  const times = counted?.times ?? rowTimes;
  const rows = written ? Uint32Array.from(written.moveToShared(Float64Array, places)) : places && inverseOf(places);
  const writtenRows = counted && rows ? counted.rows.map((row) => rows[row]) : (counted?.rows ?? rows);
  if (writtenRows) WRITTEN_ROWS.set(times, writtenRows);
  return {
    lead,
    rowTimes,
    places,
    warnings: counted?.warnings.map((warning) => ({ ...warning, key: count?.heading })) ?? [],
    times,
    columns: new Map(columns.map(({ name, values }) => [name, arranged(Float64Array, values)])),
    ...(classes && { classes: arranged(Uint16Array, classes) }),
    ...(counted?.intervals && { intervals: counted.intervals }),
  };
}

function arrivalsOf(count: Counts, rows: Pick<CountedRows, "times" | "allTimes" | "counts">): CountedArrivals {
  try {
    return countedArrivals({ ...count, ...rows }, count);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new ScenarioError([{ file: count.file, key: count.heading, cause: error.message, remedy: error.remedy }]);
  }
}

function picked<Values extends Float64Array | Uint16Array>(
  Type: ArrayType<Values>,
  values: Values,
  rows: ArrayLike<number>,
): Values {
  const chosen = sharedArray(Type, rows.length);
  for (let index = 0; index < rows.length; index++) chosen[index] = values[rows[index]];
  return chosen;
}

function inverseOf(places: Uint32Array): Uint32Array {
  const rows = new Uint32Array(places.length);
  for (let row = 0; row < places.length; row++) rows[places[row]] = row;
  return rows;
}
