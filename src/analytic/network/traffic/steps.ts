/** Which nodes the steps of a path or of calls enter, and how often. What `next` adds to that is left to the equations. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { lazyBy } from "../../../numerics/lazy.js";
import type { Step, Steps } from "../../../scenario/model/model.js";
import type { Routing } from "./routing.js";
import { addWeight, addWeights, type Weights } from "./weights.js";

/** A change of class is followed through at most so many repetitions of a step. */
const MOST_REPETITIONS = 1e6;
const NEGLIGIBLE = 1e-30;

export interface Passage {
  /** The mean number of times that a step enters each node. */
  readonly entries: Weights;
  /** As `Routing.outcome`. */
  readonly outcome: Weights;
}

export class StepCounter {
  /** The relative error that following repetitions has added; Infinity if there were too many to follow. */
  error = 0;

  constructor(private readonly routing: Routing) {}

  /** For a customer who starts these steps in a class. */
  readonly passage = lazyBy((steps: Steps) =>
    lazyBy((classIndex: number): Passage => {
      const entries: Weights = new Map();
      return { entries, outcome: this.takeAll(steps, new Map([[classIndex, 1]]), entries) };
    }),
  );

  private takeAll(steps: Steps, classes: Weights, entries: Weights): Weights {
    return steps.reduce((before, step) => this.take(step, before, entries), classes);
  }

  /** Adds to `entries`, and returns the law of the class after the step. */
  private take(step: Step, classes: Weights, entries: Weights): Weights {
    if (step.type === "parallel") {
      for (const branch of step.branches) this.takeAll(branch, classes, entries);
      return classes;
    }
    if (step.type === "to") {
      const { probability = 1, times, steps } = step;
      const taking = addWeights(new Map(), classes, probability);
      const after = times ? this.repeat(steps, times, taking, entries) : this.takeAll(steps, taking, entries);
      return addWeights(addWeights(new Map(), classes, 1 - probability), after);
    }
    const choice = { nodes: new Map(), done: new Map() };
    for (const [key, weight] of classes) {
      if (key < 0) addWeight(choice.done, key, weight);
      else this.routing.choose(step.route, key, weight, choice);
    }
    addWeights(entries, choice.nodes);
    for (const [node, weight] of choice.nodes) addWeights(choice.done, this.routing.outcome(node), weight);
    return choice.done;
  }

  /** Follows the law of the class from one repetition to the next, until it settles or no repetitions are left. */
  private repeat(steps: Steps, spec: DistributionSpec, classes: Weights, entries: Weights): Weights {
    const times = distribution(spec);
    const once = this.passage(steps);
    const [starts, after]: Weights[] = [new Map(), new Map()];
    let [now, done, counted] = [classes, 0, 0];
    for (; times.tail(done) > NEGLIGIBLE * times.tail(0); done++) {
      const next: Weights = new Map();
      for (const [key, weight] of now) addWeights(next, key < 0 ? new Map([[key, 1]]) : once(key).outcome, weight);
      if (done === MOST_REPETITIONS) this.error = Infinity;
      if (done === MOST_REPETITIONS || isSettled(now, next)) {
        addWeights(starts, now, times.mean - counted);
        break;
      }
      addWeights(after, now, times.mass(done));
      addWeights(starts, now, times.tail(done));
      counted += times.tail(done);
      now = next;
    }
    this.error += 4 * done * Number.EPSILON;
    for (const [key, weight] of starts) if (key >= 0) addWeights(entries, once(key).entries, weight);
    return addWeights(after, now, times.mass(done) + times.tail(done));
  }
}

function isSettled(now: Weights, next: Weights): boolean {
  return [...next].every(([key, weight]) => {
    const before = now.get(key) ?? 0;
    return weight <= before ? weight < NEGLIGIBLE || weight >= before * (1 - 1e-15) : weight <= before * (1 + 1e-15);
  });
}
