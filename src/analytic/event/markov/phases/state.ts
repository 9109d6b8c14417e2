/** The states of the Markov chain of a station with phase-type times, and the chains that are built on them. */
import { ContinuousChain } from "../../../../numerics/markov/continuous-chain.js";
import { StateSpace, StateWeights, type Weighted } from "../../../../numerics/markov/state-space.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import type { PhaseCounts } from "../../../shared/phase-type/counts.js";
import type { ContinuousPhase } from "../../../shared/phase-type/phases.js";

const MOST_STATES = 4e5;
/** The operations in numbering and storing one transition. */
const TRANSITION_COST = 1500;

/** The modes of the servers other than the phases of a set-up or shutdown. */
export const ON = -2;
export const OFF = -3;

/** Some customers may be tagged, so that they can be followed. */
export interface StationState {
  /** The phase of the arrival process. */
  readonly source: number;
  readonly orbit: number;
  /** Tagged customers included. */
  readonly waiting: number;
  /** The services without a tagged customer. */
  readonly servers: PhaseCounts<ContinuousPhase>;
  /** `ON`, `OFF`, or a phase of the set-up or the shutdown. */
  readonly mode: number;
  /** The customers who wait ahead of the tagged ones. */
  readonly ahead: number;
  /** The tagged customers who wait. They are next to each other in the queue. */
  readonly tagged: number;
  readonly taggedServers: PhaseCounts<ContinuousPhase>;
}

export type WeightedState = Weighted<StationState>;
/** The ways out of a chain: the awaited event happens, the tagged customer reneges, or the truncation is passed. */
type Exit = "done" | "reneged" | "cut";
export type Transition = Weighted<StationState | Exit>;
export type StationChain = ContinuousChain<StationState, Exit>;

export function withChanges(state: StationState, change: Partial<StationState>): StationState {
  // Spelled out, so that all states have one shape: spreading is several times slower.
  return {
    source: change.source ?? state.source,
    orbit: change.orbit ?? state.orbit,
    waiting: change.waiting ?? state.waiting,
    servers: change.servers ?? state.servers,
    mode: change.mode ?? state.mode,
    ahead: change.ahead ?? state.ahead,
    tagged: change.tagged ?? state.tagged,
    taggedServers: change.taggedServers ?? state.taggedServers,
  };
}

export function serving(state: StationState): number {
  return state.servers.customers + state.taggedServers.customers;
}

export function present(state: StationState): number {
  return state.waiting + serving(state);
}

export function busyServers(state: StationState): number {
  return state.servers.total + state.taggedServers.total;
}

/** The customers in the system and the orbit, which is what a truncation bounds. */
export function population(state: StationState): number {
  return present(state) + state.orbit;
}

export function stateKey({
  source,
  orbit,
  waiting,
  servers,
  mode,
  ahead,
  tagged,
  taggedServers,
}: StationState): string {
  return `${source},${orbit},${waiting},${servers.key},${mode},${ahead},${tagged},${taggedServers.key}`;
}

export function stationStates(): StateSpace<StationState> {
  return new StateSpace(stateKey, MOST_STATES, TRANSITION_COST);
}

/** The chain reached from `initial`. A transition to a population above `top` leaves it by the exit "cut". */
export function stationChain(
  initial: readonly WeightedState[],
  transitions: (state: StationState) => readonly Transition[],
  top: number,
  limit: WorkLimit,
): StationChain {
  const truncated = (state: StationState): Transition[] =>
    transitions(state).map(([to, rate]) => [typeof to !== "string" && population(to) > top ? "cut" : to, rate]);
  return new ContinuousChain(stationStates(), initial, truncated, compare, limit);
}

/** An order in which transitions go only a short way, so that the chain is banded. */
function compare(a: StationState, b: StationState): number {
  return (
    a.ahead + a.tagged - b.ahead - b.tagged ||
    a.taggedServers.total - b.taggedServers.total ||
    a.orbit - b.orbit ||
    a.waiting + busyServers(a) - b.waiting - busyServers(b)
  );
}

/** Each state once, with the sum of its weights. */
export function merged(states: readonly WeightedState[]): readonly WeightedState[] {
  return states.length < 2 ? states : new StateWeights(stateKey).addAll(states).list();
}
