/** How long calls keep their caller's server if they never wait. */
import { distribution } from "../../../distributions/index.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { evaluate } from "../../../scenario/expression/formula.js";
import { ofClass } from "../../../scenario/model/classes.js";
import type { Station, Step, Steps } from "../../../scenario/model/model.js";
import { typical } from "../../../scenario/model/random-times.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import { type Choice, Routing } from "../traffic/routing.js";
import { StepCounter } from "../traffic/steps.js";
import { addWeights, type Weights } from "../traffic/weights.js";

/** The iteration rises towards its limit, so it gives a lower bound wherever it ends. */
const MOST_UPDATES = 3e5;
const SETTLED = 1e-15;

export class CallTimes {
  private readonly routing: Routing;
  private readonly counter: StepCounter;
  /** For each node that a call reaches: the mean time from entering it to the end of the route. */
  private readonly remaining: Weights = new Map();
  private readonly alone = lazyBy((step: Step): Steps => [step]);

  /**
   * With `losing`, the stations that may not serve a call, only the time that is certain counts. Without it the times are
   * the usual ones. A `parallel` step lasts as long as the slowest of the branches that it needs does on average.
   */
  constructor(
    private readonly model: NetworkSystem,
    rates: readonly Float64Array[],
    private readonly losing?: ReadonlySet<number>,
  ) {
    this.routing = new Routing(model);
    this.counter = new StepCounter(this.routing);
    // Asking for the time of some calls enters their nodes in the map.
    for (const [station, own] of rates.entries())
      for (const index of own.keys()) if (own[index] > 0) this.of(station, index);
    for (let updates = 0, isSettled = false; !isSettled && updates < MOST_UPDATES; updates += this.remaining.size) {
      // The loop over the map also meets the nodes that it adds. Going back from those settles a line at once.
      isSettled = true;
      for (const node of this.remaining.keys()) isSettled = !this.update(node) && isSettled;
      for (const node of [...this.remaining.keys()].reverse()) this.update(node);
    }
  }

  /** The mean time of the calls of one visit. */
  of(station: number, classIndex: number): number {
    return this.ofSteps(this.model.stations[station].calls ?? [], classIndex);
  }

  /** Says whether the time of the node has changed. */
  private update(node: number): boolean {
    const [station, index] = [this.routing.stationOf(node), this.routing.classOf(node)];
    const service = this.losing?.has(station) ? 0 : serviceTime(this.model.stations[station], index, !!this.losing);
    const time = service + this.of(station, index) + this.ofNodes(this.routing.after(node).nodes);
    const hasChanged = time * (1 - SETTLED) > (this.remaining.get(node) as number);
    this.remaining.set(node, time);
    return hasChanged;
  }

  private ofNodes(nodes: Weights): number {
    let time = 0;
    for (const [node, chance] of nodes) {
      if (!this.remaining.has(node)) this.remaining.set(node, 0);
      time += chance * (this.remaining.get(node) as number);
    }
    return time;
  }

  private ofSteps(steps: Steps, classIndex: number): number {
    let time = 0;
    let classes: Weights = new Map([[classIndex, 1]]);
    for (const step of steps) {
      const after: Weights = new Map();
      for (const [index, chance] of classes) {
        time += chance * this.ofStep(step, index);
        addWeights(after, this.classesAfter(step, index), chance);
      }
      classes = after;
    }
    return time;
  }

  private classesAfter(step: Step, classIndex: number): Weights {
    return this.counter.passage(this.alone(step))(classIndex).outcome;
  }

  private ofStep(step: Step, classIndex: number): number {
    if (step.type === "route") {
      const choice: Choice = { nodes: new Map(), done: new Map() };
      this.routing.choose(step.route, classIndex, 1, choice);
      return this.ofNodes(choice.nodes);
    }
    if (step.type === "parallel") {
      if (this.losing && step.need < step.branches.length) return 0;
      return step.branches.map((branch) => this.ofSteps(branch, classIndex)).sort((a, b) => a - b)[step.need - 1];
    }
    const { steps, probability = 1, times, timeout } = step;
    const limit = !timeout ? Infinity : this.losing ? 0 : distribution(timeout).mean;
    const once = probability * Math.min(limit, this.ofSteps(steps, classIndex));
    if (!times || once === 0) return once;
    // After a change of class, a repetition may be quicker than the first.
    const isUncertain =
      this.losing && [...this.classesAfter(step, classIndex).keys()].some((end) => end !== classIndex);
    return once * (isUncertain ? distribution(times).tail(0) : distribution(times).mean);
  }
}

function serviceTime({ queue, server }: Station, classIndex: number, onlyCertain: boolean): number {
  const time = ofClass(server.time, classIndex);
  const varies = time.dist === "varying" || typeof server.speed !== "number" || queue.preempt === "resample";
  const work = typical(time);
  if (!work || (onlyCertain && varies)) return 0;
  return distribution(work).mean / (server.speeds?.[0] ?? (evaluate(server.speed, () => 1) || 1));
}
