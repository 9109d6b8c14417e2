import type { JobRunner } from "../jobs.js";
import type { Progress } from "../result.js";

/** What a study is handed from outside. None of it but `discipline` and `points` can change a figure. */
export interface StudyOptions {
  readonly runner: JobRunner;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Whether the `result` in a report of progress also has the estimates from the replications that are finished. */
  readonly liveEstimates?: boolean;
  /** The URL of the module with the user's own queue discipline. */
  readonly discipline?: string;
  /** The number of points in the sweep that this study is part of. A large sweep gets a stricter test. */
  readonly points?: number;
}
