import { quote } from "../error.js";
import { VARIABLES } from "../expression/fold.js";
import { PHASES } from "../measures/measure.js";
import type { Entry } from "./entry.js";

/** Checks the name of a parameter or a derived measure. */
export function checkName(entry: Entry, name: string): void {
  if (!/^[\p{L}_][\p{L}\d_]{0,99}$/u.test(name)) {
    const remedy = "Start with a letter, and go on with letters, digits or _. Write decimals with a point.";
    entry.fail(`${quote(name)} cannot be a name`, remedy);
  }
  if (VARIABLES.has(name))
    entry.fail(`the name ${name} is taken: it is ${VARIABLES.get(name)}`, "Choose another name.");
  if (name in Object.prototype) entry.fail(`the name ${name} is reserved`, "Choose another name.");
}

/** Checks the names of classes or session types, which stand between brackets in a measure. */
export function checkLabels(entry: Entry, labels: readonly string[], mayBeNumbers = false): void {
  const seen = new Set<string>();
  for (const label of labels) {
    // Keys that are numbers would also lose their order, which is the priority.
    if (!/^[\p{L}\d_][\p{L}\d_.-]{0,99}$/u.test(label) || (!mayBeNumbers && /^\d+$/.test(label))) {
      entry.fail(`${quote(label)} cannot be a name`, "Use one word that is not a number, such as high or class1.");
    }
    if (PHASES.some((phase) => phase === label))
      entry.fail(`${label} is the name of a phase of the cycle, as in wait[${label}]`, "Choose another name.");
    if (seen.has(label)) entry.fail(`the name ${label} is used twice`, "Choose another name.");
    seen.add(label);
  }
}
