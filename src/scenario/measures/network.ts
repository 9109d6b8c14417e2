/** Where in a network a measure is taken: at a station, or from end to end. */
import { Fault } from "../error.js";
import type { Reference } from "../expression/parser.js";
import { spell } from "../expression/references.js";
import { memoised } from "../memoised.js";
import { isEndless } from "../model/reach.js";
import { stationSystems } from "../model/station-systems.js";
import type { NetworkSystem } from "../model/system.js";
import { type CatalogueEntry, unmetCondition } from "./catalogue.js";
import type { Quantity } from "./measure.js";

/** The index of each station, by its name. */
export const stationIndices = memoised(
  ({ stations }: NetworkSystem) => new Map(stations.map(({ name }, index) => [name, index])),
);

/** Throws a `Fault` if the measure has no meaning with these selectors. */
export function checkPlace(
  reference: Reference,
  entry: CatalogueEntry,
  network: NetworkSystem,
  selection: Pick<Quantity, "station" | "class" | "phase">,
): void {
  const { name, models } = entry;
  const { station, phase } = selection;
  const at = (label: string): string => spell({ ...reference, name, selectors: [label, ...reference.selectors] });
  const endless = "a closed class circulates for ever";
  if (station === undefined) {
    const example = `Name a station, as in ${at(network.stations[0].name)}.`;
    if (!models.network || phase)
      throw new Fault(`in a network, ${phase ? "a phase" : name} belongs to a station`, example);
    if (isEndless(network, selection.class))
      throw new Fault(
        `${name} has no meaning from end to end, since ${endless}`,
        `${example} Or let a route lead out.`,
      );
    return;
  }
  const { name: label, replicas } = network.stations[station];
  const conditions = models.station ?? models.event;
  if (!conditions || name === "batchDelay")
    throw new Fault(
      `${name} is measured from end to end, not at a station`,
      models.event ? `Leave out ${label}.` : `Leave out ${label}, or ask for loss[${label}] or abandonment[${label}].`,
    );
  const need = unmetCondition(conditions, stationSystems(network)[station]);
  if (need) throw new Fault(`${name} has no meaning at ${label}`, `It needs ${need}.`);
  if (name === "visits" && isEndless(network))
    throw new Fault(
      `visits has no meaning, since ${endless}`,
      `Ask for throughput[${label}], or let a route lead out.`,
    );
  if (replicas && (name === "work" || (name === "system" && phase)))
    throw new Fault(
      `${name}${phase ? " by phase" : ""} has no meaning at ${label}, which has replicas`,
      name === "work"
        ? `Ask for workFound[${label}], the work that an arrival finds at its replica.`
        : "Leave out the phase.",
    );
}
