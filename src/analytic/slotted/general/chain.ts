/** The Markov chain of a slotted model: the level is the queue, the phase all the rest. */

import { lazy } from "../../../numerics/lazy.js";
import { unit } from "../../../numerics/pmf/index.js";
import { OverWorkLimit, type WorkLimit } from "../../../numerics/work-limit.js";
import { slottedRate } from "../../../scenario/model/arrival-rate.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { type Source, sourceOf } from "../arrivals/source.js";
import { Dormancy, type Passage } from "./dormancy.js";
import { beside, type Line, lineOf, overLine, together } from "./line.js";
import { type Modes, modesOf } from "./modes.js";
import { lumped, Moves, sizeOf, termOf } from "./moves.js";
import { type Service, type Station, serviceOf, stationOf } from "./station.js";

const DEEPER = 1e-15;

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
  readonly falls: Moves;
  /** `rises()[k]`: from the other phases, k levels up. They are listed when first needed. */
  rises(): readonly Moves[];
  /** `ground[k]`: from the open phases at level 0, to level k. */
  readonly ground: readonly Moves[];
  /** By open phase: the mean slots that such a move takes. A rise takes one. */
  readonly groundSlots: Float64Array;
  /** `start[level]`: from one state, numbered 0, to where the chain begins. */
  readonly start: readonly Moves[];
}

/** What the chain is made of. These are cheap to get, and tell its size. */
export interface Parts {
  readonly source: Source;
  readonly service: Service;
  readonly line: Line;
  readonly modes?: Modes;
  readonly room: number;
  /** Customers per slot. */
  readonly rate: number;
  /** The probability below which things are left out. */
  readonly depth: number;
}

/** The phase of configuration c, line state l and source phase a has the number (c × line states + l) × source phases + a. */
export interface Queue extends Parts {
  readonly station: Station;
  readonly chain: LevelChain;
  /** The number of states of the line and the source together. */
  readonly surroundings: number;
  /** From the open phases at level 0: what the free servers decide, before the slot is observed. */
  readonly decisions: Moves;
  /** With it, the empty configuration at level 0 stands for a whole dormant stretch. */
  readonly dormancy?: Dormancy;
}

export function partsOf({ arrivals, queue, server }: SlottedModel, depth: number, limit: WorkLimit): Parts {
  const rate = slottedRate(arrivals);
  const room = queue.capacity ?? Infinity;
  const source = sourceOf(arrivals, depth * Math.min(1, rate), limit);
  // Counts beyond the room all have the same effect, so more of them cost next to nothing and spare a second solution.
  const isFree = ("count" in arrivals || "counts" in arrivals) && 2 * source.moves.length > room;
  return {
    service: serviceOf(server, depth),
    source: isFree ? sourceOf(arrivals, depth * DEEPER * Math.min(1, rate), limit) : source,
    line: lineOf(server.availability),
    modes: server.activation && modesOf(server.activation, depth, limit),
    room,
    rate,
    depth,
  };
}

export function queueOf(parts: Parts, limit: WorkLimit): Queue {
  const { source, line, modes, room, depth } = parts;
  const station = stationOf(parts.service);
  const surroundings = line.states * source.phases;
  const joint = line.moves.size * sizeOf(source.moves);
  limit.hold(4 * joint, "its Markov chain");
  limit.spend(25 * joint, "its Markov chain");
  const arrivals = lumped(source.moves, room, source.phases).map((moves) => together(line.moves, moves, source.phases));
  const dormancy = modes && new Dormancy(modes, arrivals, surroundings, room, depth, limit);
  const { rises, ground } = slotMoves(station, parts, limit);
  const groundSlots = new Float64Array(station.open * surroundings).fill(1);
  const start = [new Moves()];
  const first = new Float64Array(surroundings);
  first.set(source.start);
  if (dormancy) {
    for (let state = 0; state < surroundings; state++) {
      const passage = dormancy.pass(unit(surroundings, state));
      if (state === 0) refuseUnlessAffordable(passage, dormancy, surroundings, limit);
      groundSlots[state] = passage.slots;
      addExits(ground, state, passage);
    }
    addExits(start, 0, dormancy.pass(first, [[dormancy.modes.idle, 1]]));
  } else {
    // No server decides anything before the first slot has ended.
    for (const [count, moves] of arrivals.entries()) {
      moves.each((from, to, chance) => termOf(start, count).add(0, to, first[from] * chance));
    }
  }
  const chain = {
    phases: station.configurations.length * surroundings,
    open: station.open * surroundings,
    top: room,
    falls: beside(station.takes, surroundings),
    rises,
    ground,
    groundSlots,
    start,
  };
  return { ...parts, station, chain, surroundings, decisions: beside(station.decisions, surroundings), dormancy };
}

function slotMoves(
  station: Station,
  { source, line, modes, room }: Parts,
  limit: WorkLimit,
): { rises: () => Moves[]; ground: Moves[] } {
  const { configurations, open, progress, decisions } = station;
  const successors = Array.from({ length: configurations.length * line.states }, (): [number, number][] => []);
  overLine(progress, configurations.length, line).each((from, to, chance) => successors[from].push([to, chance]));
  const ground = [new Moves()];
  const { phases } = source;
  const arrivals = lumped(source.moves, room, phases);
  const perStep = arrivals.reduce((sum, moves) => sum + moves.size + 1, 0);
  let entries = 0;
  const addSlot = (series: Moves[], from: number, settled: number, weight: number): void => {
    const places = Math.max(0, room - configurations[settled].held);
    for (let state = 0; state < line.states; state++) {
      const steps = successors[settled * line.states + state];
      entries += steps.length * perStep;
      limit.hold(4 * entries, "its Markov chain");
      limit.spend(25 * steps.length * perStep, "its Markov chain");
      const at = (from * line.states + state) * phases;
      for (const [count, moves] of arrivals.entries()) {
        const term = termOf(series, Math.min(count, places));
        moves.each((now, then, change) => {
          for (const [to, chance] of steps) term.add(at + now, to * phases + then, weight * chance * change);
        });
      }
    }
  };
  const rises = lazy(() => {
    const series = [new Moves()];
    for (let full = open; full < configurations.length; full++) addSlot(series, full, full, 1);
    return series;
  });
  decisions.each((from, settled, chance) => {
    if (from > 0 || !modes) addSlot(ground, from, settled, chance);
  });
  return { rises, ground };
}

function addExits(series: Moves[], from: number, { exits }: Passage): void {
  for (const [level, exit] of exits.entries())
    for (const [to, chance] of exit.entries()) termOf(series, level).add(from, to, chance);
}

function refuseUnlessAffordable(
  { visits, exits }: Passage,
  dormancy: Dormancy,
  surroundings: number,
  limit: WorkLimit,
): void {
  // Each level is listed while all that the servers can wake to are still pending.
  limit.foresee(50 * exits.length ** 2, `a Markov chain whose servers wake to up to ${exits.length} customers`);
  const blocks = visits.reduce((sum, modes) => sum + modes.size, 0);
  if ((surroundings + 1) * blocks * dormancy.stepCost > limit.remaining / 2) {
    throw new OverWorkLimit(
      `its Markov chain has ${blocks * surroundings} states with the servers asleep, too many for the solver's work limit`,
    );
  }
}
