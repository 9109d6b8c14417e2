/** The interface through which the reader gets the contents of `schedule.file`. */
import type { TableRequest, VariantTable } from "../forecast/table.js";
import type { CellFormat } from "./trace.js";

export interface ScheduleRequest extends TableRequest, CellFormat {
  readonly file: string;
  readonly splitBy?: string;
}

export interface ScheduleTable extends VariantTable {
  /** Present if the table has a column of clock times or dates. */
  readonly times?: RowTimes;
}

export interface RowTimes {
  /** One, or two for a day and a time. */
  readonly columns: readonly number[];
  /** In seconds since 1970 if `dated`, and otherwise since a midnight. NaN for a cell that is not a time. */
  readonly starts: readonly number[];
  /** Present if the rows give ranges, such as 08:00-08:30. */
  readonly ends?: readonly number[];
  readonly dated: boolean;
  /** Whether the day and the month could be the other way round. */
  readonly ambiguous: boolean;
}

export type OpenSchedule = (request: ScheduleRequest) => ScheduleTable;
