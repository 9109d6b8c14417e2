import type { Result, SweepResult } from "../result.js";

/** Beyond this many, each point or interval takes one line. */
const FEW = 100;
/** The keys that hold points or intervals. */
const LARGE = ["points", "best", "intervals"];

/** A result as JSON, in pieces: a large sweep or a long schedule is longer than a string can be. */
export function* jsonPieces(result: Result | SweepResult): Generator<string> {
  yield* objectPieces(result, "");
  yield "\n";
}

function* objectPieces(object: object, margin: string): Generator<string> {
  let opening = "{";
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    yield `${opening}\n${margin}  ${JSON.stringify(key)}: `;
    const isList = LARGE.includes(key) && Array.isArray(value) && value.length > 0;
    if (isList) yield* listPieces(value, `${margin}  `);
    else if (key === "best" && value?.intervals) yield* objectPieces(value, `${margin}  `);
    else yield indented(value, `${margin}  `);
    opening = ",";
  }
  yield `\n${margin}}`;
}

function* listPieces(items: readonly (Partial<Result> | null)[], margin: string): Generator<string> {
  for (const [index, item] of items.entries()) {
    const opening = `${index === 0 ? "[" : ","}\n${margin}  `;
    if (item?.intervals) {
      yield opening;
      yield* objectPieces(item, `${margin}  `);
    } else yield opening + (items.length > FEW ? JSON.stringify(item) : indented(item, `${margin}  `));
  }
  yield `\n${margin}]`;
}

function indented(value: unknown, margin: string): string {
  return JSON.stringify(value, null, 2).replaceAll("\n", `\n${margin}`);
}
