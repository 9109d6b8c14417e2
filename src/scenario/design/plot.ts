/** Reads the key `plot`: the axes on which a sweep is drawn. */
import { gather } from "../error.js";
import type { Entry } from "../read/entry.js";
import { eachName, referenceIn } from "../read/measures.js";
import { PLOT } from "../schema/design.js";
import type { Mention } from "./goal.js";

export interface PlotRequest {
  readonly x: Mention;
  readonly y: readonly Mention[];
  readonly log: boolean;
}

/** `keys` are those that the points set, and `defaultX` is the x axis if none is given. */
export function readPlot(section: Entry, keys: ReadonlySet<string>, defaultX: string): PlotRequest {
  const { x, y, log } = section.fields(PLOT);
  const mention = (entry: Entry): Mention => {
    const name = entry.text();
    const isKey = keys.has(name) || name === "variant";
    const reference = isKey
      ? ({ type: "reference", name, selectors: [] } as const)
      : entry.locateFaults(() => referenceIn(name));
    return { reference, origin: entry.path };
  };
  return gather({
    x: () => mention(x.orElse(defaultX)),
    y: () => (typeof y.value === "string" ? eachName(y, mention) : y.list(mention)),
    log: () => log.flag(),
  });
}
