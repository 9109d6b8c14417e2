/** Reads one column of a file, for an empirical distribution. */
import { Fault, quote, ScenarioError } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import type { SampleRequest } from "../../scenario/model/trace.js";
import { checkRange, NON_NEGATIVE } from "../../scenario/range.js";
import { suggestion } from "../../scenario/suggest.js";
import { scanTable } from "../table/index.js";
import type { Layout } from "../table/layout.js";
import { NumberCells, resolveDecimalMarks } from "../table/number-cells.js";
import type { OnRecord } from "../table/records.js";
import { ChunkedArray } from "./chunked-array.js";
import { numberIn, requiredIndexIn } from "./index.js";

/** The label of a row that a spreadsheet adds below its data. Its number would pass for one more value. */
const SUMMARY = /^((grand |sub-?)?totals?|sum|average|mean):?$/i;
const VALUES = { ...NON_NEGATIVE, remedy: "Correct it, or remove the row." };

/** The values in ascending order. The file is read again if a late cell shows that early ones were read wrongly. */
export async function readSample(path: string, request: SampleRequest): Promise<Float64Array> {
  const numbers = new NumberCells(request.decimal);
  const values = new ChunkedArray();
  let key = "";
  const begin = ({ header }: Layout): OnRecord => {
    if (request.column === undefined && header.length > 1)
      throw new Fault("the file has several columns", `Name one in column, beside file. ${suggestion("", header)}`);
    const index = request.column === undefined ? 0 : requiredIndexIn(header, request.column);
    key = header[index];
    return (cells, line) => {
      if (values.size === LIMITS.sampleRows)
        throw new Fault(`a distribution may have at most ${LIMITS.sampleRows} rows`, "Use a random part of them.");
      if (SUMMARY.test(cells[0]))
        throw new Fault(`${quote(cells[0])} begins a summary row, not a measurement`, "Remove the row.");
      try {
        values.push(checkRange(numberIn(cells[index] ?? "", numbers, line), VALUES));
      } catch (error) {
        throw error instanceof Fault ? new Fault(error.message, error.remedy, [key]) : error;
      }
    };
  };
  const { delimiter } = await scanTable(path, request.column, begin, { sheet: request.sheet });
  if (values.size === 0)
    throw new ScenarioError([
      { file: path, cause: "there is no row below the header", remedy: "Give one for each value." },
    ]);
  const [decimal] = resolveDecimalMarks([numbers], delimiter, (problem) => {
    const remedy = "Set decimal, beside file, to comma or point: the mark that begins the decimals.";
    throw new ScenarioError([{ ...problem, file: path, key, remedy }]);
  });
  return decimal ? readSample(path, { ...request, decimal }) : values.moveToShared(Float64Array).sort();
}
