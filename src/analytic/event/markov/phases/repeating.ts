/** A station whose transitions repeat at long queues: a QBD or M/G/1-type chain with `system` as its level. */

import { columnsOf, type Matrix, row, zeros } from "../../../../numerics/matrix.js";
import { total, trim } from "../../../../numerics/pmf/index.js";
import { firstTerms, lengthWithin } from "../../../../numerics/structured/geometric-tail.js";
import { stationaryLevels } from "../../../../numerics/structured/mg1-type.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { constantSpeed } from "../../shared/inputs.js";
import { present, type StationState, stationStates, withChanges } from "./state.js";
import type { StationRules } from "./station.js";
import type { StateShares } from "./truncation.js";

/** The states below the repeating part are held in a dense matrix. */
const MAX_BELOW = 1500;

function repeats(model: EventModel): boolean {
  const { arrivals, queue, server } = model;
  const steadyRate = arrivals.process === "poisson" ? typeof arrivals.rate === "number" : arrivals.process !== "finite";
  const open = queue.capacity === undefined && typeof (queue.join ?? 1) === "number" && !queue.retry && !queue.patience;
  return steadyRate && open && !server.batch && server.count < MAX_BELOW && constantSpeed(model) !== undefined;
}

/** A transition to a state of `below` (level 0) or of `phases` (the levels above). */
interface Link {
  readonly to: number;
  readonly level: number;
  readonly rate: number;
}

/** Undefined if the transitions do not repeat, or do so only above too many states. */
export function repeatingLongRun(station: StationRules, limit: WorkLimit): StateShares | undefined {
  if (!repeats(station.model)) return undefined;
  const { count, activation } = station.model.server;
  const base = Math.max(count, activation?.n ?? 1) + 1;
  const [below, phases] = [stationStates(), stationStates()];
  const atLevel = (state: StationState, level: number): StationState =>
    withChanges(state, { waiting: state.waiting + base + level - 1 - present(state) });
  const linksOf = (state: StationState): Link[] =>
    station.moves(state).map(([next, rate]) => {
      const level = Math.max(0, present(next) - base + 1);
      return { to: level === 0 ? below.numberOf(next) : phases.numberOf(atLevel(next, 1)), level, rate };
    });

  const [fromBelow, fromFirst, fromSecond]: Link[][][] = [[], [], []];
  below.numberOf(station.first()[0][0]);
  while (fromBelow.length < below.states.length || fromFirst.length < phases.states.length) {
    if (below.states.length > MAX_BELOW) return undefined;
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
  const levels = stationaryLevels(chain, station.cutOff, limit);
  const shares = trim(firstTerms(levels, lengthWithin(levels, station.cutOff), limit), station.cutOff);
  const stateAt = (at: number): StationState =>
    at < 0 ? below.states[lowStates + at] : atLevel(phases.states[at % size], Math.floor(at / size) + 1);
  return {
    cutOff: 2 * station.cutOff,
    forEach(visit) {
      limit.spend(300 * shares.length, "reading the chain's levels");
      for (let at = 0; at < shares.length; at++) if (shares[at] > 0) visit(stateAt(at - lowStates), shares[at]);
    },
  };
}
