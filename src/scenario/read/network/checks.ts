/** The rules of a network that span several keys. */
import { gather, mapAll } from "../../error.js";
import { stationSystems } from "../../model/station-systems.js";
import type { NetworkSystem } from "../../model/system.js";
import type { Entry } from "../entry.js";
import { checkEventSystem } from "../event-checks.js";
import type { StationFields } from "./links.js";

type Sections = Record<"arrivals" | "stations", Entry>;

export function checkNetwork({ arrivals }: Sections, fields: readonly StationFields[], network: NetworkSystem): void {
  gather({
    stations: () =>
      mapAll(stationSystems(network), (system, index) => checkEventSystem({ ...fields[index], arrivals }, system)),
  });
}
