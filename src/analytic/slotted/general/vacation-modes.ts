/** What servers under an activation rule are doing between emptying the system and their next service. */
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Activation } from "../../../scenario/model/model.js";
import { ABSORBED, discretePhaseType, type Entry, type Phase } from "../../shared/phase-type/discrete.js";

/** The mode of servers that are ready to serve. */
export const ACTIVE = -1;

const MOST_MODES = 2e5;
/** The operations in finding where one move leads, and numbering it. */
const MOVE_COST = 1500;

/** How the queue stands at a boundary: nobody, fewer than n, or at least n. */
export type QueueStatus = 0 | 1 | 2;

export interface Mode {
  readonly kind: "shutdown" | "off" | "setup";
  /** Of the shutdown or the set-up. */
  readonly phase: number;
  /** The slots that the oldest customer has waited, up to t; -1 while there is nobody. */
  readonly age: number;
}

/** The modes are in an order in which no slot leads back to an earlier one. */
export interface VacationModes {
  readonly list: readonly Mode[];
  /** As the system empties. */
  readonly entries: readonly Entry[];
  /** Off with nobody waiting, as at the start of a run. */
  readonly idle: number;
  /** `next[mode][backlog]`: the mode of the next slot, given the queue at the end of this one. */
  readonly next: readonly (readonly (readonly Entry[])[])[];
  /** The queue from which on its length plays no part. */
  readonly threshold: number;
  status(queue: number): QueueStatus;
  readonly cut: number;
}

type Outcome = readonly [mode: Mode | undefined, chance: number];

export function vacationModes(
  { n = Infinity, t, ...times }: Activation,
  cutOff: number,
  limit: WorkLimit,
): VacationModes {
  const [setup, shutdown] = [times.setup, times.shutdown].map((spec) =>
    discretePhaseType(spec ?? { dist: "constant", value: 0 }, cutOff),
  );
  const settingUp = (phase: number): Mode | undefined =>
    phase === ABSORBED ? undefined : { kind: "setup", phase, age: 0 };
  const resting = (phase: number, age: number, status: QueueStatus): Outcome[] => {
    if (phase !== ABSORBED) return [[{ kind: "shutdown", phase, age }, 1]];
    if (status < 2 && age !== t) return [[{ kind: "off", phase, age }, 1]];
    return setup.initial.map(([first, chance]) => [settingUp(first), chance]);
  };
  const step = ({ kind, phase, age }: Mode, status: QueueStatus): Outcome[] => {
    if (kind === "setup") return ticked(phase, setup.phases).map(([next, chance]) => [settingUp(next), chance]);
    if (status === 0 && age >= 0) return [];
    const older = status === 0 ? -1 : Math.min(age + 1, t ?? 0);
    return ticked(phase, shutdown.phases).flatMap(([next, chance]) =>
      resting(next, older, status).map(([mode, share]): Outcome => [mode, chance * share]),
    );
  };
  const statuses: QueueStatus[] = n < Infinity ? [0, 1, 2] : [0, 1];
  const idle: Mode = { kind: "off", phase: ABSORBED, age: -1 };
  const entries = shutdown.initial.map(([phase, chance]): Outcome => [resting(phase, -1, 0)[0][0], chance]);
  const list = explore([[idle, 1], ...entries], (mode) => {
    const next = statuses.flatMap((status) => step(mode, status));
    limit.spend(MOVE_COST * next.length, "listing the states of the activation timers");
    return next;
  });
  const numbers = new Map(list.map((mode, number) => [keyOf(mode), number]));
  const numbered = (outcomes: readonly Outcome[]): Entry[] =>
    outcomes.map(([mode, chance]) => [mode ? (numbers.get(keyOf(mode)) as number) : ACTIVE, chance]);
  return {
    list,
    entries: numbered(entries),
    idle: numbered([[idle, 1]])[0][0],
    next: list.map((mode) => statuses.map((status) => numbered(step(mode, status)))),
    threshold: n < Infinity ? n : 1,
    status: (queue) => (queue === 0 ? 0 : queue < n ? 1 : 2),
    cut: setup.cut + shutdown.cut,
  };
}

function ticked(phase: number, phases: readonly Phase[]): Entry[] {
  if (phase === ABSORBED) return [[ABSORBED, 1]];
  const { stays, leaves, next } = phases[phase];
  return stays > 0
    ? [
        [phase, stays],
        [next, leaves],
      ]
    : [[next, 1]];
}

function keyOf({ kind, phase, age }: Mode): string {
  return `${kind} ${phase} ${age}`;
}

function explore(start: readonly Outcome[], successors: (mode: Mode) => Outcome[]): Mode[] {
  const found = new Map<string, Mode>();
  const note = (outcomes: readonly Outcome[]): void => {
    for (const [mode] of outcomes) if (mode) found.set(keyOf(mode), mode);
    if (found.size > MOST_MODES)
      throw new Unsolved(`its Markov chain would need more than ${MOST_MODES} states for the activation timers alone`);
  };
  note(start);
  for (const mode of found.values()) note(successors(mode));
  const rank = ({ kind }: Mode): number => ["shutdown", "off", "setup"].indexOf(kind);
  return [...found.values()].sort((a, b) => rank(a) - rank(b) || a.age - b.age || b.phase - a.phase);
}
