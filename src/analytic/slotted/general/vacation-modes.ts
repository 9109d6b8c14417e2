/** The modes of the servers on vacation, from the end of a busy period to the next service: shutdown, off and set-up. */
import { StateSpace, type Weighted } from "../../../numerics/markov/state-space.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Activation } from "../../../scenario/model/model.js";
import { discretePhaseType } from "../../shared/phase-type/discrete.js";
import { ABSORBED, phaseAfterSlot } from "../../shared/phase-type/phases.js";

/** The mode of servers that are ready to serve. */
export const ACTIVE = -1;

const MOST_MODES = 2e5;
/** The operations in finding where one move leads and numbering it, which is done twice for each. */
const MOVE_COST = 750;

/** The queue at a slot boundary: empty, shorter than the N-policy's `n`, or at least `n`. */
type QueueStatus = 0 | 1 | 2;

const KINDS = ["shutdown", "off", "setup"] as const;

interface Mode {
  readonly kind: (typeof KINDS)[number];
  /** The phase of the shutdown or set-up time. */
  readonly phase: number;
  /** The slots that the oldest customer has waited, up to the T-policy's `t`; -1 while nobody waits. */
  readonly age: number;
}

export interface VacationModes {
  /** In an order in which no slot leads back to an earlier mode. */
  readonly list: readonly Mode[];
  /** The distribution of the mode when the system has just emptied. */
  readonly entries: readonly Weighted<number>[];
  /** Off with nobody waiting, as at the start of a run. */
  readonly idle: number;
  /** `next[mode][status]`: the distribution of the next slot's mode, given the queue at the end of this one. */
  readonly next: readonly (readonly (readonly Weighted<number>[])[])[];
  /** Queues of this length and longer all have the same effect. */
  readonly threshold: number;
  status(queue: number): QueueStatus;
  /** A bound on the probability that the shutdown or set-up time is truncated. */
  readonly cut: number;
}

/** `undefined` stands for active servers. */
type Outcome = Weighted<Mode | undefined>;

export function vacationModes(activation: Activation, cutOff: number, limit: WorkLimit): VacationModes {
  const { n = Infinity, t } = activation;
  const [setup, shutdown] = [activation.setup, activation.shutdown].map((spec) =>
    discretePhaseType(spec ?? { dist: "constant", value: 0 }, cutOff),
  );
  const settingUp = ([phase, chance]: Weighted<number>): Outcome => [
    phase === ABSORBED ? undefined : { kind: "setup", phase, age: 0 },
    chance,
  ];
  const beforeSetup = ([phase, chance]: Weighted<number>, age: number, status: QueueStatus): Outcome[] => {
    if (phase !== ABSORBED) return [[{ kind: "shutdown", phase, age }, chance]];
    if (status < 2 && age !== t) return [[{ kind: "off", phase, age }, chance]];
    return setup.initial.map(([first, share]) => settingUp([first, chance * share]));
  };
  const step = ({ kind, phase, age }: Mode, status: QueueStatus): Outcome[] => {
    if (kind === "setup") return phaseAfterSlot(setup.phases, phase).map(settingUp);
    if (status === 0 && age >= 0) return [];
    const older = status === 0 ? -1 : Math.min(age + 1, t ?? 0);
    return phaseAfterSlot(shutdown.phases, phase).flatMap((next) => beforeSetup(next, older, status));
  };
  const statuses: QueueStatus[] = n < Infinity ? [0, 1, 2] : [0, 1];
  const idle: Mode = { kind: "off", phase: ABSORBED, age: -1 };
  const entries = shutdown.initial.flatMap((first) => beforeSetup(first, -1, 0));
  const space = new StateSpace<Mode>(({ kind, phase, age }) => `${kind} ${phase} ${age}`, MOST_MODES, MOVE_COST);
  const numbered = (outcomes: readonly Outcome[]): Weighted<number>[] => {
    limit.spend(MOVE_COST * outcomes.length, "listing the states of the activation timers");
    return outcomes.map(([mode, chance]) => [mode ? space.numberOf(mode) : ACTIVE, chance]);
  };
  const successors = (mode: Mode): Weighted<number>[][] => statuses.map((status) => numbered(step(mode, status)));
  // Numbering a mode appends it to the list, so this loop finds all that can be reached.
  numbered([[idle, 1], ...entries]);
  for (const mode of space.states) successors(mode);
  space.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || a.age - b.age || b.phase - a.phase);
  return {
    list: space.states,
    entries: numbered(entries),
    idle: space.numberOf(idle),
    next: space.states.map(successors),
    threshold: n < Infinity ? n : 1,
    status: (queue) => (queue === 0 ? 0 : queue < n ? 1 : 2),
    cut: setup.cut + shutdown.cut,
  };
}
