import type { MeasurementWindow } from "../window.js";
import type { AdmissionFilter, RetrialOrbit } from "./admission.js";
import type { Customers } from "./customers.js";
import type { EventList } from "./event-list.js";
import type { Line } from "./lines/line.js";
import type { EventDefaultMeter } from "./meters/default.js";
import type { EventObserver } from "./observer.js";
import type { EventStartRule } from "./rules/rule.js";
import type { Collisions } from "./servers/collisions.js";
import type { Servers } from "./servers/servers.js";
import type { Holder, Router } from "./station-view.js";
import type { TimeDraws } from "./time/draws.js";

export interface EventStationParts {
  readonly events: EventList;
  readonly customers: Customers;
  readonly window: MeasurementWindow;
  readonly name: string | undefined;
  readonly router: Router;
  /** Present if customers keep their servers after their work. */
  readonly holder: Holder | undefined;
  /** Whether those who find no room go elsewhere, and so never into the orbit. */
  readonly overflows: boolean;
  readonly filters: readonly AdmissionFilter[];
  readonly orbit: RetrialOrbit | undefined;
  readonly line: Line;
  readonly rules: readonly EventStartRule[];
  readonly servers: Servers;
  readonly collisions: Collisions | undefined;
  /** For each class. A batch server has only the first, whose variable is the size of the batch. */
  readonly work: readonly TimeDraws[];
  readonly defaultMeter: EventDefaultMeter;
  /** All parts that have hooks, in the order in which they are called. */
  readonly observers: readonly EventObserver[];
  /** Those of them that belong to another replica, which alone attaches and flushes them. */
  readonly borrowed: readonly EventObserver[];
  readonly capacity: number;
  readonly count: number;
  /** Under `sharing` nobody waits, so the waiting places are further places in service. */
  readonly isShared: boolean;
  /** The most customers in one service. */
  readonly batchMax: number;
  /** Whether each customer keeps its server exactly as long as its work. */
  readonly servesAtOnePace: boolean;
  /** Whether the work belongs to a batch, or any part reads how much is left or in what order customers were admitted. */
  readonly looksAtWork: boolean;
  readonly ticks: number;
}
