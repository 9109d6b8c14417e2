/** A station whose rules are the same at every long queue: a chain of M/G/1 type, with `system` as its level. */

import { type Matrix, zeros } from "../../../../numerics/matrix.js";
import { total } from "../../../../numerics/pmf/index.js";
import { solveMg1 } from "../../../../numerics/structured/mg1-type.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { constantSpeed } from "../../shared/inputs.js";
import { numbering } from "./graph.js";
import { present, type StationState, withChanges } from "./state.js";
import type { StationRules } from "./station.js";
import type { StateShares } from "./truncation.js";

/** The states below the repeating part are held in a dense matrix. */
const MOST_BELOW = 1500;

function repeats(model: EventModel): boolean {
  const { arrivals, queue, server } = model;
  const steadyRate = arrivals.process === "poisson" ? typeof arrivals.rate === "number" : arrivals.process !== "finite";
  const open = queue.capacity === undefined && typeof (queue.join ?? 1) === "number" && !queue.retry && !queue.patience;
  return steadyRate && open && !server.batch && server.count < MOST_BELOW && constantSpeed(model) !== undefined;
}

/** A move between states of `below` (level 0) or `phases` (the levels above). */
interface Link {
  readonly from: number;
  readonly to: number;
  readonly level: number;
  readonly rate: number;
}

/** Undefined where the rules do not repeat, or do so only from too high up. */
export function repeatingLongRun(station: StationRules, limit: WorkLimit): StateShares | undefined {
  if (!repeats(station.model)) return undefined;
  const { count, activation } = station.model.server;
  const base = Math.max(count, activation?.n ?? 1) + 1;
  const [below, phases] = [numbering(), numbering()];
  const atLevel = (state: StationState, level: number): StationState =>
    withChanges(state, { waiting: state.waiting + base + level - 1 - present(state) });
  const linksOf = (state: StationState, from: number): Link[] =>
    station.moves(state).map(([next, rate]) => {
      const level = Math.max(0, present(next) - base + 1);
      return { from, to: level === 0 ? below.numberOf(next) : phases.numberOf(atLevel(next, 1)), level, rate };
    });

  const [fromBelow, fromFirst, fromSecond]: Link[][][] = [[], [], []];
  below.numberOf(station.first()[0][0]);
  while (fromBelow.length < below.found.length || fromFirst.length < phases.found.length) {
    if (below.found.length > MOST_BELOW) return undefined;
    const [low, phase] = [fromBelow.length, fromFirst.length];
    if (low < below.found.length) fromBelow.push(linksOf(below.found[low], low));
    else {
      fromFirst.push(linksOf(phases.found[phase], phase));
      fromSecond.push(linksOf(atLevel(phases.found[phase], 2), phase));
    }
  }

  const leaving = (links: Link[]): number => total(links.map(({ rate }) => rate));
  const fastest = Math.max(...[...fromBelow, ...fromSecond].map(leaving));
  const columns = (level: number): number => (level === 0 ? below : phases).found.length;
  /** The uniformised moves into each level, from states that lie at level `own`. */
  const matrices = (rows: Link[][], own: number): Matrix[] => {
    const last = rows.flat().reduce((highest, { level }) => Math.max(highest, level), own + 1);
    limit.hold(rows.length * (columns(0) + last * columns(1)), "the structured chain");
    const into = Array.from({ length: last + 1 }, (_, level) => zeros(rows.length, columns(level)));
    for (const [state, links] of rows.entries()) {
      const stay = { from: state, to: state, level: own, rate: Math.max(0, fastest - leaving(links)) };
      for (const { from, to, level, rate } of [...links, stay])
        into[level].data[from * columns(level) + to] += rate / fastest;
    }
    return into;
  };
  const chain = {
    boundary: matrices(fromBelow, 0),
    down: matrices(fromFirst, 1)[0],
    blocks: matrices(fromSecond, 2).slice(1),
  };
  const { levels, beyond } = solveMg1(chain, limit, station.cutOff);
  return {
    cutOff: beyond,
    forEach(visit) {
      limit.spend(300 * levels.length * phases.found.length, "reading the chain's levels");
      levels.forEach((shares, level) => {
        for (let i = 0; i < shares.length; i++)
          if (shares[i] > 0) visit(level === 0 ? below.found[i] : atLevel(phases.found[i], level), shares[i]);
      });
    },
  };
}
