/** The methods for queues whose times need not be exponential. */
import type { EventModel } from "../../../scenario/model.js";
import type { Approximator, Solver } from "../../solver.js";
import { poissonForPeriodic, simplerGates, twoMoments } from "./approximations.js";
import { bulkService } from "./bulk.js";
import { bulkWithTimeout } from "./bulk-timeout.js";
import { eventConservation } from "./conservation.js";
import { crommelin, erlangToConstant } from "./crommelin.js";
import { finiteRoom } from "./finite-room.js";
import { renewalToExponential } from "./gimc.js";
import { renewalToPhases } from "./giph1.js";
import { latticeQueue } from "./lattice.js";
import { latticeCustomer } from "./lattice-customer.js";
import { phasedArrivals } from "./mapg1.js";
import { pollaczekKhinchine } from "./mg1.js";
import { mg1Orders } from "./mg1-orders.js";
import { periodicSources } from "./periodic.js";

export const RENEWAL_SOLVERS: readonly Solver<EventModel>[] = [
  eventConservation,
  pollaczekKhinchine,
  mg1Orders,
  crommelin,
  finiteRoom,
  bulkService,
  bulkWithTimeout,
  renewalToExponential,
  renewalToPhases,
  erlangToConstant,
  phasedArrivals,
  latticeQueue,
  latticeCustomer,
  periodicSources,
];

export const RENEWAL_APPROXIMATORS: readonly Approximator<EventModel>[] = [
  twoMoments,
  poissonForPeriodic,
  simplerGates,
];
