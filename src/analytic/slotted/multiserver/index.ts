/** Any number of servers with a constant or a geometric time, with D-BMAP arrivals and unlimited capacity. */

import { distribution } from "../../../distributions/index.js";
import { flush } from "../../../numerics/convergence.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { row } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import type { LevelSum } from "../../../numerics/structured/level-sum.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { slottedRate } from "../../../scenario/model/arrival-rate.js";
import { common } from "../../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { refinedLaw } from "../../shared/accuracy.js";
import { integerLaw } from "../../shared/integer-law.js";
import { underDiscipline } from "../../shared/solution.js";
import { inTail, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { type Dbmap, dbmapOf } from "../arrivals/dbmap.js";
import { constantService } from "./constant.js";
import { geometricService } from "./geometric.js";
import type { MultiserverLaws, MultiserverStation } from "./station.js";

const SOLVED = new Set(["system", "queue", "serving", "wait", "delay"]);

/** The smallest probability that is resolved, for each truncation from coarse to fine. */
const FLOORS = [1e-24, 1e-60, 1e-125];
/** A bound on the number of steps over which truncated mass can accumulate. */
const ACCUMULATION = 1e12;
/** The least relative error claimed: that of continuing the levels by a geometric tail. */
const ACCURACY = 2e-11;

export const multiserver: Solver<SlottedModel> = {
  method: "Wiener-Hopf factorisation of the queue's walk",
  accepts: [
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "classes"],
    [...SIZE_BLIND, "servers"],
  ],
  solve(model, limit) {
    const solution = fifoSolution(model, limit);
    return solution && underDiscipline(model, solution);
  },
};

export function fifoSolution(model: SlottedModel, limit: WorkLimit): Solution | undefined {
  const { count: servers, time } = model.server;
  if (time.dist === "varying") return undefined;
  const service = distribution(common(time));
  const memoryless = time.dist === "geometric" && time.shift === 1;
  const method = service.min === service.max ? constantService : memoryless ? geometricService : undefined;
  const rate = slottedRate(model.arrivals);
  if (!method || rate === 0) return undefined;
  const lawsAt = lazyBy((floor: number) => {
    const cutOff = (floor * Math.min(1, rate)) / ACCUMULATION;
    const arrivals = dbmapOf(model.arrivals, limit, cutOff);
    if (!arrivals) throw new Unsolved("these arrivals have no description with finitely many phases");
    dropRareCounts(arrivals, cutOff);
    const station = { servers, time: service.mean, arrivals, floor, cutOff, limit };
    return lawsOf(station, method(station));
  });
  return {
    cost: 2e5,
    law: ({ key }) =>
      SOLVED.has(key) ? refinedLaw(FLOORS, (floor) => lawsAt(floor)[key], { onlySmall: true }) : undefined,
  };
}

/** Sets the lowest counts of each phase to 0, up to a mass of `cutOff`. Where thousands arrive in a slot, most go. */
function dropRareCounts({ matrices, phases }: Dbmap, cutOff: number): void {
  for (const { data } of matrices) flush(data);
  for (let phase = 0; phase < phases; phase++) {
    let dropped = 0;
    for (const matrix of matrices) {
      dropped += total(row(matrix, phase));
      if (dropped > cutOff) break;
      row(matrix, phase).fill(0);
    }
  }
}

function lawsOf(station: MultiserverStation, state: MultiserverLaws): Record<string, Law> {
  const { servers, time, arrivals, floor, limit } = station;
  const { system } = state;
  const accuracy = ACCURACY + 10 * idlenessError(station, system);
  const withError = (value: number): Value => inTail(value, accuracy, floor);
  const tail = (x: number): Value => withError(system.tail(x));
  const mass = (x: number): Value => withError(system.mass(x));
  const present = integerLaw({ tail, mass, geometric: () => system }, limit);
  const queue = integerLaw(
    {
      tail: (x) => tail(x + servers),
      mass: (x) => (x === 0 ? present.cdf(servers) : mass(x + servers)),
      geometric: () => ({ from: Math.max(0, system.from - servers), ratio: system.ratio }),
    },
    limit,
  );
  const serving = integerLaw(
    {
      tail,
      mass: (x) => (x === servers ? tail(x - 1) : mass(x)),
      mean: () => rounded(arrivals.rate * time),
      max: servers,
    },
    limit,
  );
  const meanWait = lazy(() => weightedSum([[1 / arrivals.rate, queue.mean()]]));
  return { system: present, queue, serving, ...state.times(withError, meanWait) };
}

/** The relative error in the mean number of idle servers, which the load alone fixes and the method never uses. */
function idlenessError({ servers, time, arrivals }: MultiserverStation, system: LevelSum): number {
  let idle = 0;
  for (let present = 0; present < servers; present++) idle += (servers - present) * system.mass(present);
  const error = Math.abs(idle / (servers - arrivals.rate * time) - 1);
  if (!(error <= 1e-7)) throw new Unsolved("the solution for the servers does not reproduce their load");
  return error;
}
