/** Reads the key `plot`: the axes on which a sweep is drawn. */
import { gather } from "../error.js";
import type { Entry } from "../read/entry.js";
import { eachName, referenceIn } from "../read/measures.js";
import { PLOT } from "../schema/design.js";
import type { Mention } from "./goal.js";

const LOADS = ["load", "result.load"] as const;

export interface PlotRequest {
  /** `load` is the load unless the scenario has a name `load` of its own. `result.load` always is. */
  readonly x: Mention | (typeof LOADS)[number];
  readonly y: readonly Mention[];
  readonly log: boolean;
  /** The words for `x`, and then for each of `y`, where `labels` has them. */
  readonly labels: readonly (string | undefined)[];
}

/** `keys` are those that the points set, and `defaultX` is the x axis if none is given. */
export function readPlot(section: Entry, keys: ReadonlySet<string>, defaultX: string): PlotRequest {
  const { x, y, log, labels } = section.fields(PLOT);
  const mention = (entry: Entry): Mention => {
    const name = entry.text();
    const isKey = keys.has(name) || name === "variant";
    const reference = isKey
      ? ({ type: "reference", name, selectors: [] } as const)
      : entry.locateFaults(() => referenceIn(name));
    return { reference, origin: entry.path };
  };
  const eachY = <Value>(read: (entry: Entry) => Value): Value[] =>
    typeof y.value === "string" ? eachName(y, read) : y.list(read);
  const axes = gather({
    x: () => LOADS.find((name) => name === x.orElse(defaultX).text().trim()) ?? mention(x),
    y: () => eachY(mention),
    log: () => log.flag(),
  });
  const names = [x.text().trim(), ...eachY((entry) => entry.text().trim())];
  const labelled = labels.present ? labels.keys() : [];
  for (const name of labelled)
    if (!names.includes(name)) labels.child(name).warn(`has no effect: the plot has only ${names.join(", ")}.`);
  return { ...axes, labels: names.map((name) => (labelled.includes(name) ? labels.child(name).text() : undefined)) };
}
