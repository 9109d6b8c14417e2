/** One mistake in what the user gave. */
export interface Problem {
  readonly file?: string;
  readonly line?: number;
  /** A dotted path, such as `server.batch.max`. */
  readonly key?: string;
  readonly cause: string;
  readonly remedy?: string;
}

/** Bad input, with every mistake that was found. The command exits with 2. */
export class ScenarioError extends Error {
  override readonly name = "ScenarioError";
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super(problems.map(describe).join("\n"));
    this.problems = problems;
  }
}

function describe({ file, line, key, cause, remedy }: Problem): string {
  const place = line === undefined ? file : `${file ?? "scenario"}:${line}`;
  const text = [place, key, cause].filter((part) => part !== undefined && part !== "").join(": ");
  return remedy === undefined ? text : `${text}\n  ${remedy}`;
}

/**
 * A mistake that is thrown by code which does not know the key or line. The caller adds those, and makes it a
 * `ScenarioError`. `field` is the path from the caller's key to the key at fault.
 */
export class Fault extends Error {
  readonly remedy?: string;
  readonly field: readonly string[];

  constructor(cause: string, remedy?: string, field: readonly string[] = []) {
    super(cause);
    this.remedy = remedy;
    this.field = field;
  }
}

/** The user's text for a message: on one line, and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export const MOST_PROBLEMS = 20;

/** Reads every item even if one fails, so that mistakes are reported together. */
export function mapAll<Item, Value>(items: readonly Item[], read: (item: Item, index: number) => Value): Value[] {
  const values: Value[] = [];
  const failures: ScenarioError[] = [];
  for (let index = 0; index < items.length && failures.length < MOST_PROBLEMS; index++) {
    try {
      values.push(read(items[index], index));
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      failures.push(error);
    }
  }
  if (failures.length > 0) throw combinedError(failures.flatMap((failure) => failure.problems));
  return values;
}

/** Like `mapAll`, for the properties of an object. Those that are undefined are left out. */
export function gather<Values extends object>(readers: { [Key in keyof Values]: () => Values[Key] }): Values {
  const entries = mapAll(Object.entries<() => unknown>(readers), ([key, read]) => [key, read()]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** One error for `problems`: each once, in the order of the file, and no more than fit on a screen. */
export function combinedError(problems: readonly Problem[]): ScenarioError {
  const distinct = [...new Map(problems.map((problem) => [describe(problem), problem])).values()];
  return new ScenarioError(distinct.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)).slice(0, MOST_PROBLEMS));
}
