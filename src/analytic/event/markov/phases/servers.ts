/** The servers of a station: their speeds, and their failures and repairs. */
import { distribution } from "../../../../distributions/index.js";
import type { DistributionSpec } from "../../../../distributions/spec.js";
import type { Weighted } from "../../../../numerics/markov/state-space.js";
import { Unsolved } from "../../../../numerics/work-limit.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import {
  ABSORBED,
  type ContinuousPhase,
  continuousPhaseType,
  type PhaseLaw,
} from "../../../shared/phase-type/phases.js";
import { maxInService } from "../../shared/inputs.js";

/** Stands for unlimited servers in a state, which holds 32-bit integers. */
const MANY = 2 ** 30;

/** The state of one server, whoever it serves. */
export interface ServerPhase {
  /** It is 0 during a repair. */
  readonly speed: number;
  readonly down: boolean;
  readonly moves: readonly Weighted<number>[];
  /** Whether the moves go on while the server has no customer. */
  readonly movesWhenIdle: boolean;
}

/** Servers that are interchangeable, so that a state need only count them by phase. */
export interface ServerPool {
  readonly count: number;
  readonly initial: readonly Weighted<number>[];
}

export interface Servers {
  /** Of the free servers, a customer takes the one whose phase comes first here. */
  readonly phases: readonly ServerPhase[];
  readonly pools: readonly ServerPool[];
}

export function phaseLawOf(time: DistributionSpec): PhaseLaw<ContinuousPhase> {
  const phases = distribution(time).phaseType();
  if (!phases) throw new Unsolved("a Markov chain needs phase-type times");
  return continuousPhaseType(phases);
}

/** With `holds`, a pool's servers that are held after a service are all in the same phase. */
export function serversOf(model: Pick<EventModel, "queue" | "server">, holds = false): Servers {
  const { speeds, failures, count } = model.server;
  const never: PhaseLaw<ContinuousPhase> = { phases: [{ leaves: 0, moves: [] }], initial: [[0, 1]] };
  const up = failures ? phaseLawOf(failures.after) : never;
  const down = failures ? phaseLawOf(failures.repair) : { phases: [], initial: [] };
  // Servers that age differ while they are free, so it matters which of them is first in the list.
  const sizes: (readonly [speed: number, count: number])[] =
    up.phases.length > 1 || (holds && failures)
      ? Array.from({ length: count }, (_, server) => [speeds?.[server] ?? 1, 1])
      : speeds
        ? [...new Set(speeds)].map((speed) => [speed, speeds.filter((other) => other === speed).length])
        : [[1, Math.min(MANY, maxInService(model))]];

  const phases: ServerPhase[] = [];
  const pools = sizes.map(([speed, count]): ServerPool => {
    const [firstUp, firstDown] = [phases.length, phases.length + up.phases.length];
    const from = (first: number, law: readonly Weighted<number>[], factor = 1): Weighted<number>[] =>
      law.map(([phase, weight]) => [first + phase, weight * factor]);
    for (const [law, first, then, thenFirst] of [
      [up, firstUp, down, firstDown],
      [down, firstDown, up, firstUp],
    ] as const) {
      for (const { moves } of law.phases) {
        phases.push({
          speed: law === up ? speed : 0,
          down: law === down,
          moves: moves.flatMap(([to, rate]) =>
            to === ABSORBED ? from(thenFirst, then.initial, rate) : from(first, [[to, rate]]),
          ),
          movesWhenIdle: law === down || failures?.clock === "calendar",
        });
      }
    }
    return { count, initial: from(firstUp, up.initial) };
  });
  return { phases, pools };
}
