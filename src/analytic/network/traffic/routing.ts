/** Where `next` and `becomes` take a customer. A *node* is a station and the class in which it is entered. */
import { lazyBy } from "../../../numerics/lazy.js";
import { classCount } from "../../../scenario/model/classes.js";
import type { Route } from "../../../scenario/model/model.js";
import { valueIn } from "../../../scenario/model/schedule.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import { Components } from "./components.js";
import { rowsAmong, SparseElimination } from "./sparse-elimination.js";
import { addWeight, addWeights, totalWeight, type Weights } from "./weights.js";

/** The probabilities of the next nodes, and of being done in each class. */
export interface Choice {
  readonly nodes: Weights;
  readonly done: Weights;
}

type Chances = Pick<Extract<Route, { type: "chance" }>, "probabilities" | "exit" | "scheduled">;

export function chancesIn(route: Chances, interval?: number): Chances {
  if (interval === undefined || !route.scheduled) return route;
  return { probabilities: valueIn(route, "probabilities", interval), exit: valueIn(route, "exit", interval) };
}

export class Routing {
  /** The sets of nodes that nobody leaves, each under its first node, which is called its anchor. */
  readonly circuits = new Map<number, readonly number[]>();
  private readonly classes: number;
  private readonly outcomes = new Map<number, Weights>();
  private readonly components = new Components((node) => this.after(node).nodes.keys());

  /** Without an `interval`, scheduled probabilities are their averages. */
  constructor(
    private readonly model: NetworkSystem,
    private readonly interval?: number,
  ) {
    this.classes = classCount(model);
  }

  stationOf(node: number): number {
    return Math.floor(node / this.classes);
  }

  classOf(node: number): number {
    return node % this.classes;
  }

  /** Adds to `choice` where a customer who takes `route` goes. Every way of balancing is taken to spread evenly. */
  choose(route: Route, classIndex: number, weight: number, choice: Choice): void {
    const enter = (station: number, share: number): void =>
      addWeight(choice.nodes, station * this.classes + classIndex, weight * share);
    if (route.type === "class") this.choose(route.routes[classIndex], classIndex, weight, choice);
    else if (route.type === "exit") addWeight(choice.done, classIndex, weight);
    else if (route.type === "station") enter(route.station, 1);
    else if (route.type === "among") for (const station of route.stations) enter(station, 1 / route.stations.length);
    else {
      const { probabilities, exit } = chancesIn(route, this.interval);
      for (let i = 0; i < route.stations.length; i++) enter(route.stations[i], probabilities[i]);
      addWeight(choice.done, classIndex, weight * exit);
    }
  }

  /** What follows a visit to a node. */
  readonly after = lazyBy((node: number): Choice => {
    const { becomes, next } = this.model.stations[this.stationOf(node)];
    const choice: Choice = { nodes: new Map(), done: new Map() };
    const { classes = [], probabilities = [] } = becomes?.[this.classOf(node)] ?? {};
    for (const [i, changed] of classes.entries()) this.choose(next, changed, probabilities[i], choice);
    const unchanged = 1 - probabilities.reduce((sum, probability) => sum + probability, 0);
    if (unchanged > classes.length * Number.EPSILON) this.choose(next, this.classOf(node), unchanged, choice);
    return choice;
  });

  /** The law of the class in which a customer who enters a node is done. The key `~anchor` is for ending in a circuit. */
  outcome(node: number): Weights {
    for (const members of this.components.from(node)) this.settle(members);
    return this.outcomes.get(node) as Weights;
  }

  /** Finds the outcomes in a component from those of the components that it leads to. */
  private settle(members: readonly number[]): void {
    const direct = members.map((node) => {
      const { nodes, done } = this.after(node);
      const own = new Map(done);
      for (const [to, probability] of nodes) {
        const beyond = this.outcomes.get(to);
        if (beyond) addWeights(own, beyond, probability);
      }
      return own;
    });
    const ends = new Set(direct.flatMap((own) => [...own.keys()]));
    if (ends.size === 0) this.circuits.set(members[0], members);
    if (ends.size <= 1) {
      const certain = new Map([[[...ends][0] ?? ~members[0], 1]]);
      for (const node of members) this.outcomes.set(node, certain);
      return;
    }
    const exits = Float64Array.from(direct, (own) => totalWeight(own));
    const rows = rowsAmong(members, (node) => this.after(node).nodes);
    const eliminated = new SparseElimination(rows, exits);
    for (const node of members) this.outcomes.set(node, new Map());
    for (const end of ends) {
      const chances = eliminated.accumulate(Float64Array.from(direct, (own) => own.get(end) ?? 0));
      for (const [i, node] of members.entries()) addWeight(this.outcomes.get(node) as Weights, end, chances[i]);
    }
  }
}
