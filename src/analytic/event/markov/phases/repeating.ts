/** A station whose transitions repeat at long queues: a QBD or M/G/1-type chain whose level counts one kind. */

import { MOST_STATES } from "../../../../numerics/markov/continuous-chain.js";
import { StateSpace } from "../../../../numerics/markov/state-space.js";
import type { StateShares } from "../../../../numerics/markov/truncation.js";
import { columnsOf, type Matrix, row, zeros } from "../../../../numerics/matrix.js";
import { total, trim } from "../../../../numerics/pmf/index.js";
import { firstTerms, lengthWithin } from "../../../../numerics/structured/geometric-tail.js";
import { stationaryLevels } from "../../../../numerics/structured/mg1-type.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import { arrivingKinds, usesSystem } from "./kinds.js";
import { type Entry, NONE } from "./state.js";
import type { StationSystem, SystemState } from "./system.js";

/** The states below the repeating part, and those of a level, are held in dense matrices. */
const MAX_BELOW = 1500;
const MAX_PHASES = 2000;
/** With several kinds, a chain that is cut is quicker beyond this many states to a level. */
const MAX_PHASES_OF_KINDS = 200;

/** The kind whose number is the level: the only one without a bound. Its place in the line must not be in the state. */
function repeatingKind({ model, streams, station }: StationSystem): number | undefined {
  const { queue, server } = model;
  const { discipline, preempt } = station.order;
  if (queue.capacity !== undefined || queue.retry || server.batch || server.count >= MAX_BELOW || usesSystem(model))
    return undefined;
  const open = new Set(
    streams.flatMap(({ sources, flows }) => (sources < Infinity ? [] : flows.map(({ kind }) => kind))),
  );
  const [kind] = open;
  const isAlone = arrivingKinds(station.kinds).length === 1;
  const isInLine = discipline === "priority" || (isAlone && discipline !== "sharing" && !preempt);
  return open.size === 1 && isInLine && !station.kinds[kind].patience ? kind : undefined;
}

/** A transition to a state of `below` (level 0) or of `phases` (the levels above). */
interface Link {
  readonly to: number;
  readonly level: number;
  readonly rate: number;
}

/** Undefined if the transitions do not repeat, or do so only above too many states. */
export function repeatingLongRun(system: StationSystem, limit: WorkLimit): StateShares<SystemState> | undefined {
  const kind = repeatingKind(system);
  if (kind === undefined) return undefined;
  const { kinds, entries } = system.station;
  const { count, activation } = system.model.server;
  // At most `count` customers of a kind have started, so from here on some have not.
  const base = Math.max(count, activation?.n ?? 1) + 1;
  const maxPhases = arrivingKinds(kinds).length > 1 ? MAX_PHASES_OF_KINDS : MAX_PHASES;
  const [below, phases] = [0, 1].map(
    () => new StateSpace((state: SystemState) => system.pack(state).join(), MOST_STATES, 0),
  );
  const isOfKind = (entry: Entry): boolean => entry.size > 0 && kinds[entry.kind].onArrival === kind;
  const levelOf = ({ station }: SystemState): number => Math.max(0, station.customers(isOfKind) - base + 1);
  const fresh = entries.fresh(kind, NONE, false);
  const atLevel = (state: SystemState, level: number): SystemState => ({
    outside: state.outside,
    station: state.station.plus(fresh, level - levelOf(state)),
  });
  const linksOf = (state: SystemState): Link[] =>
    system.moves(state).map(([next, rate]) => {
      const level = levelOf(next);
      return { to: level === 0 ? below.numberOf(next) : phases.numberOf(atLevel(next, 1)), level, rate };
    });

  const [fromBelow, fromFirst, fromSecond]: Link[][][] = [[], [], []];
  below.numberOf(system.initial[0][0]);
  while (fromBelow.length < below.states.length || fromFirst.length < phases.states.length) {
    if (below.states.length > MAX_BELOW || phases.states.length > maxPhases) return undefined;
    const [low, phase] = [fromBelow.length, fromFirst.length];
    if (low < below.states.length) fromBelow.push(linksOf(below.states[low]));
    else {
      fromFirst.push(linksOf(phases.states[phase]));
      fromSecond.push(linksOf(atLevel(phases.states[phase], 2)));
    }
  }

  const [lowStates, size] = [below.states.length, phases.states.length];
  if (size === 0) return undefined;
  const leaving = (links: Link[]): number => total(links.map(({ rate }) => rate));
  const fastest = Math.max(...[...fromBelow, ...fromSecond].map(leaving));
  /** The uniformised transitions of the states that are numbered from `first` on. */
  const uniformised = (rows: Link[][], first: number): Matrix => {
    const columns = lowStates + size * rows.flat().reduce((highest, { level }) => Math.max(highest, level), 2);
    limit.hold(3 * rows.length * columns, "the M/G/1-type chain");
    const moves = zeros(rows.length, columns);
    for (const [state, links] of rows.entries()) {
      const next = row(moves, state);
      next[first + state] = Math.max(0, fastest - leaving(links)) / fastest;
      for (const { to, level, rate } of links)
        next[level === 0 ? to : lowStates + (level - 1) * size + to] += rate / fastest;
    }
    return moves;
  };
  // Level 1 belongs to the boundary, since the states below it are not a level of phases.
  const low = uniformised([...fromBelow, ...fromFirst], 0);
  const boundary = { size: low.rows, movesFrom: (state: number) => ({ first: 0, masses: row(low, state) }) };
  const second = uniformised(fromSecond, low.rows);
  const chain = { steps: columnsOf(second, lowStates, second.columns), down: 1, byGMatrix: true, boundary };
  const levels = stationaryLevels(chain, system.cutOff, limit);
  const shares = trim(firstTerms(levels, lengthWithin(levels, system.cutOff), limit), system.cutOff);
  const stateAt = (at: number): SystemState =>
    at < 0 ? below.states[lowStates + at] : atLevel(phases.states[at % size], Math.floor(at / size) + 1);
  return {
    cutOff: 2 * system.cutOff,
    forEach(visit) {
      limit.spend(300 * shares.length, "reading the chain's levels");
      for (let at = 0; at < shares.length; at++) if (shares[at] > 0) visit(stateAt(at - lowStates), shares[at]);
    },
  };
}
