/** The keys that choose the rows of a file, and say what a row stands for. */

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";

export interface RowCondition {
  readonly column: string;
  readonly comparison: Comparison;
  /** As it was written. Beside `<` and the like, it may be the name of another column. */
  readonly value: string;
}

/** The key `where`. A row is kept if it meets one condition of each clause. */
export interface RowSelection {
  readonly clauses: readonly (readonly RowCondition[])[];
  /** The unit of a plain number that is compared with a duration. */
  readonly nanoseconds: number;
}

/** A value of `from` or `to`: a time as a log would write it, or a length of time since the log's start. */
export interface StretchEnd {
  readonly text: string;
  readonly nanoseconds?: number;
}

export interface CountRequest {
  /** Absent if each row is one arrival, of which only the interval is known. */
  readonly column?: string;
  /** The length of a row's interval in nanoseconds. With `next`, it lasts until the next row. */
  readonly interval?: number | "next";
  readonly cumulative?: boolean;
}

export interface RowRequest {
  readonly where?: RowSelection;
  readonly count?: CountRequest;
  /** The column of times between arrivals. */
  readonly gaps?: string;
  readonly from?: StretchEnd;
  readonly to?: StretchEnd;
  /** In nanoseconds: the scenario's unit, and `timeUnit` if it is given. Present if a key above needs them. */
  readonly units?: { readonly scenario: number; readonly column?: number };
}

/** What was read from the file of a trace. */
export interface TraceSummary {
  file: string;
  /** The rows that were used, and those that `where`, `from` and `to` left out. */
  rows: number;
  leftOut: number;
  /** More than the rows if each stands for a count. */
  arrivals: number;
  /** The times of the earliest row and the latest, as they were understood. */
  first: string;
  last: string;
  /** In the scenario's unit, before `arrivals.rate` stretches the time. With counts, to the end of the last interval. */
  duration: number;
  /** `null` if all arrive at once. */
  rate: number | null;
}
