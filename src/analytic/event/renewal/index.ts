/** The methods for queues whose times need not be exponential. */
import type { EventModel } from "../../../scenario/model/model.js";
import type { Approximator, Solver } from "../../solver.js";
import { bulkService } from "../bulk/index.js";
import { bulkWithTimeout } from "../bulk/timeout.js";
import { eventConservation } from "../conservation.js";
import { poissonForPeriodic, simplerGates, twoMoments } from "../gi/approximations.js";
import { crommelin, erlangToConstant } from "../gi/crommelin.js";
import { renewalToExponential } from "../gi/gimc.js";
import { renewalToPhases } from "../gi/giph1.js";
import { periodicSources } from "../gi/periodic.js";
import { latticeCustomer } from "../lattice/customer.js";
import { latticeQueue } from "../lattice/index.js";
import { phasedArrivals } from "../map/index.js";
import { mg1Orders } from "../mg1/disciplines.js";
import { finiteRoom } from "../mg1/finite-capacity.js";
import { pollaczekKhinchine } from "../mg1/index.js";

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
