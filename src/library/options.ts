import type { Progress } from "../result.js";

export interface Options {
  /** The most threads to use; by default one a core. It never changes a figure. */
  readonly workers?: number;
  /** Stops the run, which then rejects with `Interrupted`; its `result` holds what was finished. */
  readonly signal?: AbortSignal;
  /** Seconds after which the run ends with what it has. It then resolves, to a result with `cutShort`. */
  readonly maxTime?: number;
  /** Also hands over the exact values as soon as they are ready, in `result` or `points`. */
  readonly onProgress?: (progress: Progress) => void;
  /** For one scenario: `result` in those reports then also has the estimates so far, a few times a second. */
  readonly liveEstimates?: boolean;
  /**
   * The contents of files that the scenario names, by those names: text, bytes or a `File`. Node reads any other file
   * from the disk.
   */
  readonly files?: Readonly<Record<string, string | Blob | Uint8Array>>;
  /** The path or URL of a module whose default export implements a queue discipline of your own. */
  readonly discipline?: string | URL;
  /**
   * Whether that discipline is told each customer's work, in the event model. No exact method then applies, since an
   * order by size changes even the number present.
   */
  readonly disciplineUsesWork?: boolean;
  /** The URL of a Redis server. The jobs then go to each `slotq worker` that listens there. */
  readonly redis?: string | URL;
  /** Called with the reason why a run over Redis is waiting, and with each warning of `log`. By default those are process warnings. */
  readonly onNotice?: (message: string) => void;
}

export interface LogOptions extends Pick<Options, "files" | "discipline" | "disciplineUsesWork" | "onNotice"> {
  /** The number of visits; by default 10,000, or all of a trace. For `steps` it is the number of rows, by default 30. */
  readonly count?: number;
  /** The name of the variant to run, in a scenario that has variants. */
  readonly variant?: string;
}
