import type { Crew, Stage } from "./stage.js";

/** All that the future of a queue with phase-type times depends on. Some customers may be tagged, to be followed. */
export interface StationState {
  /** The phase of the arrival process. */
  readonly source: number;
  readonly orbit: number;
  /** Tagged customers included. */
  readonly waiting: number;
  /** The services without a tagged customer. */
  readonly servers: Crew;
  /** On, off, or a stage of the set-up or the shutdown. */
  readonly mode: Stage;
  /** Those waiting ahead of the tagged. */
  readonly ahead: number;
  /** The tagged who wait. They stand together. */
  readonly tagged: number;
  readonly taggedServers: Crew;
}

/** A state with its probability or rate. */
export type WeightedState = readonly [state: StationState, weight: number];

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
  return state.servers.busy + state.taggedServers.busy;
}

/** What a truncation bounds. */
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
  return `${source},${orbit},${waiting},${servers.id},${mode.id},${ahead},${tagged},${taggedServers.id}`;
}

/** An order in which moves go only a short way, so that the chain is banded. */
export function compare(a: StationState, b: StationState): number {
  return (
    a.ahead + a.tagged - b.ahead - b.tagged ||
    a.taggedServers.busy - b.taggedServers.busy ||
    a.orbit - b.orbit ||
    a.waiting + busyServers(a) - b.waiting - busyServers(b)
  );
}

/** Each state once, with the sum of its weights. */
export function merged(branches: readonly WeightedState[]): readonly WeightedState[] {
  if (branches.length < 2) return branches;
  const sums = new Map<string, WeightedState>();
  for (const [state, weight] of branches) {
    const key = stateKey(state);
    sums.set(key, [state, weight + (sums.get(key)?.[1] ?? 0)]);
  }
  return [...sums.values()];
}
