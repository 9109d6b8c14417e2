/** The Markov chain of a slotted model, of M/G/1 type. Its level is the queue length, and its phase all the rest. */
import { lazy } from "../../../numerics/lazy.js";
import {
  entryCount,
  kronecker,
  lumpedFrom,
  SparseMatrix,
  SparseRows,
  termOf,
  timesIdentity,
} from "../../../numerics/markov/sparse.js";
import { copiedInto, total, unit } from "../../../numerics/pmf/index.js";
import { OverWorkLimit, type WorkLimit } from "../../../numerics/work-limit.js";
import { slottedRate } from "../../../scenario/model/arrival-rate.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import type { SparseDbmap } from "../arrivals/source.js";
import { sparseDbmapOf } from "../arrivals/source.js";
import { type SparseAvailability, sparseAvailability, withAvailability } from "./availability.js";
import { type ServerConfigurations, ServicePhases, serverConfigurations } from "./servers.js";
import { VacationChain, type VacationVisits } from "./vacation.js";
import { type VacationModes, vacationModes } from "./vacation-modes.js";

/** The factor on the tolerance for arrival counts beyond the capacity. */
const FINER = 1e-15;

/**
 * A chain that falls by at most one level, and only from its `open` phases, which come first. Above level 0 it leaves
 * those at once, so no time is spent in them.
 */
export interface LevelChain {
  readonly phases: number;
  readonly open: number;
  /** The highest level, or Infinity. Moves that would pass it end there. */
  readonly top: number;
  /** From the open phases above level 0, one level down. */
  readonly falls: SparseMatrix;
  /** `rises()[k]`: from the other phases, k levels up. They are listed when first needed. */
  rises(): readonly SparseMatrix[];
  /** `boundary[k]`: from the open phases at level 0, to level k. */
  readonly boundary: readonly SparseMatrix[];
  /** By open phase: the mean number of slots that such a move takes. A rise takes one. */
  readonly boundarySlots: Float64Array;
  /** `start[level]`: the initial probabilities of its first phases. */
  readonly start: readonly Float64Array[];
}

/** The parts of the chain, which are cheap to build and determine its size. */
export interface ChainParts {
  readonly source: SparseDbmap;
  readonly service: ServicePhases;
  readonly availability: SparseAvailability;
  readonly modes?: VacationModes;
  readonly capacity: number;
  /** Customers per slot. */
  readonly rate: number;
  /** The truncation tolerance. */
  readonly tolerance: number;
}

/** Phases are numbered by the configuration of the servers, then the availability state, then the source phase. */
export interface ModelChain extends ChainParts {
  readonly servers: ServerConfigurations;
  /** One slot of the configuration and the availability state. */
  readonly serviceSlot: SparseMatrix;
  readonly chain: LevelChain;
  /** The number of states of the environment: the availability and the source together. */
  readonly environment: number;
  /** From the open phases at level 0: what the free servers decide, before the slot is observed. */
  readonly decisions: SparseMatrix;
  /** With it, the empty configuration at level 0 stands for a whole vacation. */
  readonly vacationChain?: VacationChain;
}

export function chainParts({ arrivals, queue, server }: SlottedModel, tolerance: number, limit: WorkLimit): ChainParts {
  const rate = slottedRate(arrivals);
  const capacity = queue.capacity ?? Infinity;
  const source = sparseDbmapOf(arrivals, tolerance * Math.min(1, rate), limit);
  // Counts beyond the capacity all have the same effect, so listing more of them costs little and may spare a retry.
  const isFree = ("count" in arrivals || "counts" in arrivals) && 2 * source.moves.length > capacity;
  return {
    service: new ServicePhases(server, tolerance),
    source: isFree ? sparseDbmapOf(arrivals, tolerance * FINER * Math.min(1, rate), limit) : source,
    availability: sparseAvailability(server.availability),
    modes: server.activation && vacationModes(server.activation, tolerance, limit),
    capacity,
    rate,
    tolerance,
  };
}

export function modelChain(parts: ChainParts, limit: WorkLimit): ModelChain {
  const { source, availability, modes, capacity, tolerance } = parts;
  const servers = serverConfigurations(parts.service);
  const environment = availability.states * source.phases;
  const joint = availability.moves.size * entryCount(source.moves);
  limit.hold(4 * joint, "its Markov chain");
  limit.spend(25 * joint, "its Markov chain");
  const counts = lumpedFrom(source.moves, capacity, source.phases);
  const arrivals = counts.map((moves) => kronecker(availability.moves, moves, source.phases));
  const vacationChain = modes && new VacationChain(modes, arrivals, environment, capacity, tolerance, limit);
  const serviceSlot = withAvailability(servers.progress, servers.configurations.length, availability);
  const { rises, boundary } = slotMoves(servers, serviceSlot, counts, parts, limit);
  const boundarySlots = new Float64Array(servers.open * environment).fill(1);
  const first = copiedInto(new Float64Array(environment), source.start);
  for (let state = 0; vacationChain && state < environment; state++) {
    const vacation = vacationChain.visitsFrom(unit(environment, state));
    if (state === 0) refuseIfTooLarge(vacation, vacationChain.stepCost, environment, limit);
    boundarySlots[state] = vacation.slots;
    for (const [level, exit] of vacation.exits.entries())
      for (const [to, chance] of exit.entries()) termOf(boundary, level).add(state, to, chance);
  }
  // Without vacations the chain begins after the first slot, since no server decides anything before that has ended.
  const start = vacationChain
    ? vacationChain.visitsFrom(first, [[vacationChain.modes.idle, 1]]).exits
    : arrivals.map((moves) => moves.addVectorTimes(first, new Float64Array(environment)));
  const [phases, open] = [servers.configurations.length * environment, servers.open * environment];
  const falls = timesIdentity(servers.takes, environment);
  const chain = { phases, open, top: capacity, falls, rises, boundary, boundarySlots, start };
  const decisions = timesIdentity(servers.decisions, environment);
  return { ...parts, servers, serviceSlot, chain, environment, decisions, vacationChain };
}

/** The moves of a slot, in which service, availability and arrivals each take a step. */
function slotMoves(
  { configurations, open, decisions }: ServerConfigurations,
  serviceSlot: SparseMatrix,
  arrivals: readonly SparseMatrix[],
  { source, availability, modes, capacity }: ChainParts,
  limit: WorkLimit,
): { rises: () => SparseMatrix[]; boundary: SparseMatrix[] } {
  const successors = new SparseRows(serviceSlot, configurations.length * availability.states);
  const boundary = [new SparseMatrix()];
  const { phases } = source;
  const perStep = entryCount(arrivals) + arrivals.length;
  let entries = 0;
  const addSlot = (series: SparseMatrix[], from: number, decided: number, weight: number): void => {
    const places = Math.max(0, capacity - configurations[decided].held);
    for (let state = 0; state < availability.states; state++) {
      const row = decided * availability.states + state;
      entries += successors.count(row) * perStep;
      limit.hold(4 * entries, "its Markov chain");
      limit.spend(25 * successors.count(row) * perStep, "its Markov chain");
      const at = (from * availability.states + state) * phases;
      for (const [count, moves] of arrivals.entries()) {
        const term = termOf(series, Math.min(count, places));
        moves.each((now, then, change) => {
          successors.each(row, (to, chance) => term.add(at + now, to * phases + then, weight * chance * change));
        });
      }
    }
  };
  const rises = lazy(() => {
    const series = [new SparseMatrix()];
    for (let full = open; full < configurations.length; full++) addSlot(series, full, full, 1);
    return series;
  });
  decisions.each((from, decided, chance) => {
    if (from > 0 || !modes) addSlot(boundary, from, decided, chance);
  });
  return { rises, boundary };
}

/** Judges from the first of the vacations, of which there is one for each state of the environment. */
function refuseIfTooLarge(first: VacationVisits, stepCost: number, environment: number, limit: WorkLimit): void {
  // Each level is listed while the mass of all levels at which a vacation can end is still pending.
  const longest = first.exits.length;
  limit.foresee(50 * longest ** 2, `a Markov chain whose vacations end with up to ${longest} customers`);
  const blocks = total(first.visits.map((modes) => modes.size));
  if ((environment + 1) * blocks * stepCost <= limit.remaining / 2) return;
  const states = `${blocks * environment} states with the servers on vacation`;
  throw new OverWorkLimit(`its Markov chain has ${states}, too many for the solver's work limit`);
}
