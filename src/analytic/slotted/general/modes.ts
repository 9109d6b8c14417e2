/** What servers under an activation rule are doing between emptying the system and their next service. */
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Activation } from "../../../scenario/model/model.js";
import { durationOf, type Entry, OVER, type Phase } from "./duration.js";

/** The mode of servers that are ready to serve. */
export const AWAKE = -1;

const MOST_MODES = 2e5;
/** The operations in finding where one move leads, and numbering it. */
const MOVE_COST = 1500;

/** How the queue stands at a boundary: nobody, fewer than n, or at least n. */
export type Backlog = 0 | 1 | 2;

export interface Mode {
  readonly kind: "shutdown" | "off" | "setup";
  /** Of the shutdown or the set-up. */
  readonly phase: number;
  /** The slots that the oldest customer has waited, up to t; -1 while there is nobody. */
  readonly age: number;
}

/** The modes are in an order in which no slot leads back to an earlier one. */
export interface Modes {
  readonly list: readonly Mode[];
  /** As the system empties. */
  readonly entries: readonly Entry[];
  /** Off with nobody waiting, as at the start of a run. */
  readonly idle: number;
  /** `next[mode][backlog]`: the mode of the next slot, given the queue at the end of this one. */
  readonly next: readonly (readonly (readonly Entry[])[])[];
  /** The queue from which on its length plays no part. */
  readonly enough: number;
  backlog(queue: number): Backlog;
  readonly cut: number;
}

type Outcome = readonly [mode: Mode | undefined, chance: number];

export function modesOf({ n = Infinity, t, ...times }: Activation, cutOff: number, limit: WorkLimit): Modes {
  const [setup, shutdown] = [times.setup, times.shutdown].map((spec) =>
    durationOf(spec ?? { dist: "constant", value: 0 }, cutOff),
  );
  const settingUp = (phase: number): Mode | undefined =>
    phase === OVER ? undefined : { kind: "setup", phase, age: 0 };
  const resting = (phase: number, age: number, backlog: Backlog): Outcome[] => {
    if (phase !== OVER) return [[{ kind: "shutdown", phase, age }, 1]];
    if (backlog < 2 && age !== t) return [[{ kind: "off", phase, age }, 1]];
    return setup.entries.map(([first, chance]) => [settingUp(first), chance]);
  };
  const step = ({ kind, phase, age }: Mode, backlog: Backlog): Outcome[] => {
    if (kind === "setup") return ticked(phase, setup.phases).map(([next, chance]) => [settingUp(next), chance]);
    if (backlog === 0 && age >= 0) return [];
    const older = backlog === 0 ? -1 : Math.min(age + 1, t ?? 0);
    return ticked(phase, shutdown.phases).flatMap(([next, chance]) =>
      resting(next, older, backlog).map(([mode, share]): Outcome => [mode, chance * share]),
    );
  };
  const backlogs: Backlog[] = n < Infinity ? [0, 1, 2] : [0, 1];
  const idle: Mode = { kind: "off", phase: OVER, age: -1 };
  const entries = shutdown.entries.map(([phase, chance]): Outcome => [resting(phase, -1, 0)[0][0], chance]);
  const list = explore([[idle, 1], ...entries], (mode) => {
    const next = backlogs.flatMap((backlog) => step(mode, backlog));
    limit.spend(MOVE_COST * next.length, "listing the states of the activation timers");
    return next;
  });
  const numbers = new Map(list.map((mode, number) => [keyOf(mode), number]));
  const numbered = (outcomes: readonly Outcome[]): Entry[] =>
    outcomes.map(([mode, chance]) => [mode ? (numbers.get(keyOf(mode)) as number) : AWAKE, chance]);
  return {
    list,
    entries: numbered(entries),
    idle: numbered([[idle, 1]])[0][0],
    next: list.map((mode) => backlogs.map((backlog) => numbered(step(mode, backlog)))),
    enough: n < Infinity ? n : 1,
    backlog: (queue) => (queue === 0 ? 0 : queue < n ? 1 : 2),
    cut: setup.cut + shutdown.cut,
  };
}

function ticked(phase: number, phases: readonly Phase[]): Entry[] {
  if (phase === OVER) return [[OVER, 1]];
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
