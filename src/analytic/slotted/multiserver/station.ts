import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Law, Value } from "../../solver.js";
import type { Dbmap } from "../arrivals/dbmap.js";
import type { Content } from "./content.js";

/** Servers in parallel with their arrivals, to be solved to one depth. */
export interface Station {
  readonly servers: number;
  /** The mean service time, in slots. */
  readonly time: number;
  readonly arrivals: Dbmap;
  /** Probabilities are resolved down to this. */
  readonly floor: number;
  /** The mass that one array may lose at its end. */
  readonly cutOff: number;
  readonly limit: WorkLimit;
}

/** What the method for one law of service finds. */
export interface SteadyState {
  readonly system: Content;
  /** Under first come, first served. `measured` gives a probability its error; `meanWait` is known by Little's law. */
  times(measured: (probability: number) => Value, meanWait: () => Value): { wait: Law; delay: Law };
}
