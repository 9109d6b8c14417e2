import type { Result } from "../result.js";

/** The system has no steady state. The command exits with 3. */
export class Unstable extends Error {
  override readonly name = "Unstable";
  readonly load: number | null;
  /** The warnings about the scenario. A misread input is a common cause of an overload. */
  readonly warnings: string[];

  constructor(message: string, load: number | null, warnings: readonly string[] = []) {
    super(message);
    this.load = load;
    this.warnings = [...warnings];
  }
}

/** The signal aborted a study; `result` holds what was finished. It has the `name` of Node's own abort errors. */
export class Interrupted<Partial = Result> extends Error {
  override readonly name = "AbortError";
  readonly code = "ABORT_ERR";
  readonly result: Partial;

  constructor(result: Partial) {
    super("interrupted");
    this.result = result;
  }
}
