/** For each discipline, the smallest state of the queue that determines the position of a tagged customer. */
import type { Visit } from "../../../numerics/markov/state-space.js";
import { total } from "../../../numerics/pmf/index.js";
import { type ClassGroup, classesWhere, type SingleQueue } from "./queue.js";

/** A state of the queue or of a tagged customer, as a few counts. */
export type State = readonly number[];

/** A state lists the lengths of the segments of the queue. The server takes from the first that is not empty. */
export interface DisciplineRules {
  /** The arrivals of a slot are counted by these groups of classes. */
  readonly groups: readonly ClassGroup[];
  readonly empty: State;
  admit(state: State, arrivals: State): State;
  /** Visits [those in front, how many may yet overtake] for each of the arrivals that could be the tagged one. */
  tag(state: State, arrivals: State, visit: Visit<State>): void;
  /** How many of the arrivals of a later slot would overtake it. */
  overtakers(arrivals: State): number;
}

export function disciplineRules(queue: SingleQueue, tagged: number | undefined): DisciplineRules {
  if (queue.discipline === "reservation") return reservation(queue.reservations, tagged === 0);
  if (queue.discipline === "priority" && tagged !== undefined) return priority(queue, tagged);
  const own = classesWhere(queue, (c) => tagged === undefined || c === tagged);
  return {
    groups: [own, classesWhere(queue, (c) => !own.includes(c))],
    empty: [0],
    admit: ([waiting], arrivals) => [waiting + total(arrivals)],
    tag([waiting], arrivals, visit) {
      const count = total(arrivals);
      if (arrivals[0] === 0) return;
      // In random order all the others count as in front.
      if (queue.discipline === "random") visit([waiting + count - 1, Infinity], arrivals[0]);
      else for (let ahead = 0; ahead < count; ahead++) visit([ahead, Infinity], arrivals[0] / count);
    },
    overtakers: total,
  };
}

/** Two segments: the tagged class with those above it, and the rest. */
function priority(queue: SingleQueue, tagged: number): DisciplineRules {
  return {
    groups: [classesWhere(queue, (c) => c < tagged), [tagged], classesWhere(queue, (c) => c > tagged)],
    empty: [0, 0],
    admit: ([front, back], [higher, own, lower]) => [front + higher + own, back + lower],
    tag([front], [higher, own], visit) {
      for (let i = 0; i < own; i++) visit([front + higher + i, Infinity], 1);
    },
    overtakers: ([higher]) => higher,
  };
}

/** The segments lie between the reservations. Where a low customer is tagged, only their total matters. */
function reservation(reservations: number, taggedIsHigh: boolean): DisciplineRules {
  const shared = { groups: [[0], [1]], overtakers: ([high]: State): number => high };
  if (!taggedIsHigh)
    return {
      ...shared,
      empty: [0],
      admit: ([waiting], arrivals) => [waiting + total(arrivals)],
      tag([waiting], [high, low], visit) {
        for (let i = 0; i < low; i++) visit([waiting + high + i, reservations], 1);
      },
    };
  const admit = (state: State, [high, low]: State): State => {
    const taken = Math.min(high, reservations);
    const next = [total(state.slice(0, taken + 1)) + high, ...state.slice(taken + 1), ...new Array(taken).fill(0)];
    next[reservations] += low;
    return next;
  };
  return {
    ...shared,
    empty: new Array(reservations + 1).fill(0),
    admit,
    tag(state, [high], visit) {
      for (let i = 0; i < high; i++) visit([total(state.slice(0, i + 1)) + i, 0], 1);
    },
  };
}

export function afterService(state: State): State {
  const first = state.findIndex((segment) => segment > 0);
  return state.map((segment, i) => segment - Number(i === first));
}
