/** The one place where the tests of networks reach into the kernel. */
import type { NetworkModel } from "../../../src/scenario/model/model.js";
import { assembleEventKernel } from "../../../src/simulation/event/assemble.js";
import { EventObserver } from "../../../src/simulation/event/observer.js";
import { stepperOf } from "../../../src/simulation/event/stepper.js";
import { flowMeterOf } from "../../../src/simulation/network/assemble.js";
import { balancerOf } from "../../../src/simulation/network/balancers.js";
import { networkContext } from "../../../src/simulation/network/index.js";
import { Overflow } from "../../../src/simulation/tallies.js";
import { END, WINDOW } from "../event/reference/difference.js";

/** The reference would take too long over a path with more events than this. */
const MOST_EVENTS = 2000;

class VisitRecorder extends EventObserver {
  readonly visits = [];
  private readonly open = [];

  arrived(replica, id) {
    const { number, classIndex } = replica.customers;
    this.open[id] = { replica, number: number[id], classIndex: classIndex[id], arrived: replica.unitNow };
    this.visits.push(this.open[id]);
  }

  admitted({ unitNow }, id) {
    this.open[id].admitted = unitNow;
  }

  started({ unitNow }, id) {
    this.open[id].started = unitNow;
  }

  left({ unitNow }, id, fate) {
    Object.assign(this.open[id], { left: unitNow, fate });
  }
}

/** Gives the choices that are made under `fewest` during `run`, in order. */
function choicesDuring(run: () => void): number[] {
  const choices = [];
  const kinds = [undefined, 2].map((sample) => Object.getPrototypeOf(balancerOf({ rule: "fewest", sample }, 3, null)));
  const originals = kinds.map(({ next }) => next);
  for (const [index, kind] of kinds.entries())
    kind.next = function (...parameters) {
      choices.push(originals[index].apply(this, parameters));
      return choices.at(-1);
    };
  try {
    run();
  } finally {
    for (const [index, kind] of kinds.entries()) kind.next = originals[index];
  }
  return choices;
}

/**
 * A trace is replayed whole, and any other path runs to `END`. Either stops at a deadlock, which is looked for after
 * every event. Undefined if the path has too many events.
 */
export function networkPath(model: NetworkModel, seed: number, stage = "test") {
  const context = networkContext(model, { seed, stage, index: 0 });
  const { ticks } = context;
  const recorder = new VisitRecorder();
  const ends = [];
  const finished = (id, succeeded) => {
    ends[kernel.table.number[id]] = { left: kernel.station.unitNow, fate: succeeded ? "served" : "failed" };
  };
  const kernel = assembleEventKernel(context, {
    observers: [recorder],
    pathObserver: { finished, timedOut() {}, blocked() {} },
  });
  let events = 0;
  let deadlock: { time: number; message: string } | undefined;
  const run = (step: () => boolean): boolean => {
    while (events++ < MOST_EVENTS && step()) kernel.network.checkDeadlock(true);
    return events <= MOST_EVENTS;
  };
  const advance = (time: number): void => {
    if (run(() => kernel.step(time * ticks))) kernel.advance(time * ticks);
  };
  const choices = choicesDuring(() => {
    try {
      if (model.arrivals.process === "trace") {
        kernel.beginReplay();
        run(stepperOf(kernel, context));
        kernel.endReplay();
      } else {
        advance(WINDOW.from);
        kernel.startMeasuring(WINDOW.from * ticks);
        advance(WINDOW.to);
        kernel.stopMeasuring(WINDOW.to * ticks);
        advance(END);
      }
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      deadlock = { time: kernel.station.unitNow, message: error.message };
    }
  });
  if (events > MOST_EVENTS) return undefined;
  return {
    /** For each replica, in order of arrival. */
    visits: kernel.stations.map((station) =>
      recorder.visits.filter(({ replica }) => replica === station).map(({ replica, ...visit }) => visit),
    ),
    ends: Array.from({ length: kernel.customers }, (_, number) => ends[number] ?? {}),
    choices,
    deadlock,
    idsInUse: kernel.table.size,
    unfinished: kernel.table.unfinished + kernel.network.unfinished,
    flows: flowMeterOf(context).flows,
    ...context.recorders.tallies(),
  };
}

export type NetworkPath = NonNullable<ReturnType<typeof networkPath>>;
