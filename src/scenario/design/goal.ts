/** The optimisation problem under `find`: the objective, and the constraints under `subjectTo`. */
import { gather, mapAll } from "../error.js";
import { type Expression, parseInequality, type Reference } from "../expression/parser.js";
import { referencesIn } from "../expression/references.js";
import type { Relation } from "../measures/measure.js";
import type { Entry } from "../read/entry.js";
import { eachName } from "../read/measures.js";
import { FIND } from "../schema/design.js";
import { isMapping } from "../text/plain.js";

export interface Condition {
  readonly text: string;
  readonly left: Expression;
  readonly relation: Relation;
  readonly right: Expression;
  readonly origin: readonly string[];
}

export interface Goal {
  readonly direction: "minimise" | "maximise";
  readonly objective: { readonly text: string; readonly expression: Expression; readonly origin: readonly string[] };
  readonly conditions: readonly Condition[];
  /** Whether each varied name gets a value for each interval of the schedule. */
  readonly each: boolean;
  /** Every name in the objective and the constraints, with the key that holds it. */
  readonly mentions: readonly Mention[];
}

/** A parameter or measure that `find` or `plot` refers to. `origin` is the key where it is written. */
export interface Mention {
  readonly reference: Reference;
  readonly origin: readonly string[];
}

const DIRECTIONS = ["minimise", "minimize", "maximise", "maximize"] as const;

export function readGoal(section: Entry): Goal {
  if (!section.present) {
    const example = 'find: { vary: { servers: [1, 2, 3] }, minimise: servers, subjectTo: ["delay.mean <= 5"] }';
    section.fail("is missing, so there is nothing to look for", `Add it, as in ${example}.`);
  }
  const fields = section.fields(FIND);
  const given = DIRECTIONS.filter((key) => fields[key].present);
  if (given.length !== 1) section.fail("needs either minimise or maximise", "Give exactly one of the two.");
  const mentions: Mention[] = [];
  const noted = (entry: Entry, expression: Expression): Expression => {
    mentions.push(...referencesIn(expression).map((reference) => ({ reference, origin: entry.path })));
    return expression;
  };
  const objectiveEntry = fields[given[0]];
  const { objective, conditions, each } = gather({
    each: () => readEach(fields.vary),
    objective: () => ({
      text: objectiveEntry.text(),
      expression: noted(objectiveEntry, objectiveEntry.expression()),
      origin: objectiveEntry.path,
    }),
    conditions: () =>
      eachName(fields.subjectTo, (item) => {
        const { left, relation, right } = item.locateFaults(() => parseInequality(item.text()));
        return {
          text: item.text(),
          left: noted(item, left.expression),
          origin: item.path,
          relation,
          right: noted(item, right.expression),
        };
      }),
  });
  return { direction: given[0].startsWith("min") ? "minimise" : "maximise", objective, conditions, each, mentions };
}

function readEach(vary: Entry): boolean {
  const ranges = vary.keys().map((name) => vary.child(name));
  const planned = ranges.find((range) => isMapping(range.value) && range.child("each").present);
  if (!planned) return false;
  mapAll(ranges, (range) => {
    if (!isMapping(range.value) || !range.child("each").present)
      range.fail(
        `has one value for the whole schedule, but ${planned.path.at(-1)} has one for each interval`,
        "Give it a range with each: interval too, or move it to sweep.",
      );
    range.child("each").choice(["interval"]);
    if (!range.child("step").present) range.fail("each: interval needs a step", "Add step: 1, or a finer one.");
  });
  return true;
}
