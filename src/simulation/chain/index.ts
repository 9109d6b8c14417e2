import { memoised } from "../../scenario/memoised.js";
import { initialStates } from "../../scenario/model/chains.js";
import type { ChainModel } from "../../scenario/model/model.js";
import { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";
import { Recorders } from "../recorders/recorders.js";
import type { Simulator } from "../simulator.js";
import { runSteadyState } from "../steady-state.js";
import { shownPath } from "../step-table.js";
import type { Horizon, Tallies } from "../tallies.js";
import { nobodyToLog } from "../visit-log.js";
import { ChainKernel, leavingRate, stateExits } from "./kernel.js";
import { switchingTimescale } from "./timescale.js";

/** The first run length is this many times the mean time of the slowest transition. */
const FIRST_SPANS = 100;
const FIRST_OBSERVATIONS = 100;
/** The time scale is sought from so many of the likeliest initial states. It is the same from all that are recurrent. */
const MOST_STARTS = 16;

const chainHorizon = memoised((model: ChainModel): Extract<Horizon, { type: "steady" | "repeated" }> => {
  const { matrix, time, observe } = model;
  const rates = matrix.map(leavingRate).filter((rate) => rate > 0);
  const jumpRate = rates.length / rates.reduce((sum, rate) => sum + 1 / rate, 0) || 0;
  if (observe) return { type: "repeated", firstLength: FIRST_OBSERVATIONS, effortPerTime: 1 + jumpRate * observe.time };
  const moves = matrix.map((row, state) => row.with(state, 0));
  const slowest = Math.max(...likelyStarts(model).map((state) => switchingTimescale(moves, state)));
  const firstLength = FIRST_SPANS * (slowest || 1);
  const effortPerTime = Math.max(jumpRate, 1 / firstLength);
  return { type: "steady", continuous: time === "continuous", slowest, firstLength, effortPerTime };
});

export const chain: Simulator<ChainModel> = {
  accepts: ["atTime"],
  horizon: chainHorizon,
  replicate(model, replication) {
    const streams = new Streams(replication);
    const recorders = new Recorders(model);
    if (model.observe) return observeAt(model, model.observe.time, streams, recorders, replication.length);
    const kernel = new ChainKernel(
      stateExits(model, streams),
      startsOf(model, streams).next(),
      recorders.plainRecorder("state"),
    );
    const scale = { integerValued: model.time === "steps", firstLength: chainHorizon(model).firstLength };
    return runSteadyState(kernel, recorders, replication, scale);
  },
  steps(model, seed, count) {
    const streams = new Streams(shownPath(seed));
    const kernel = new ChainKernel(stateExits(model, streams), startsOf(model, streams).next(), undefined);
    const rows: string[][] = [];
    for (let now = 0; rows.length < count && now < Infinity; now = model.time === "steps" ? now + 1 : kernel.upcoming) {
      kernel.advance(now);
      rows.push([String(Number(now.toPrecision(8))), String(kernel.present)]);
    }
    return { columns: [model.time === "steps" ? "step" : "time", "state"], rows };
  },
  log() {
    throw nobodyToLog("chain", "a Markov chain has states but no customers");
  },
};

function likelyStarts({ start }: ChainModel): number[] {
  if (typeof start === "number") return [start];
  return initialStates(start)
    .sort((a, b) => start[b] - start[a])
    .slice(0, MOST_STARTS);
}

/** The initial state of each path. */
function startsOf({ start }: ChainModel, streams: Streams): Pick<Variates, "next"> {
  return typeof start === "number" ? { next: () => start } : streams.choices("start", start);
}

function observeAt(model: ChainModel, time: number, streams: Streams, recorders: Recorders, runs: number): Tallies {
  const exits = stateExits(model, streams);
  const state = recorders.plainRecorder("state");
  const starts = startsOf(model, streams);
  let jumps = 0;
  for (let run = 0; run < runs; run++) {
    const kernel = new ChainKernel(exits, starts.next(), undefined);
    kernel.advance(time);
    state?.add(kernel.present, 1);
    jumps += kernel.customers;
  }
  return { ...recorders.tallies(), customers: jumps, effort: runs + jumps, unfinished: 0, trend: new Float64Array(0) };
}
