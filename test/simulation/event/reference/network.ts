/**
 * The stations of a network and the ways between them, by the rules of docs/models/networks.md taken literally.
 *
 * That page leaves open the order of what one event sets off. Here a customer who was served alone goes on at once, after
 * those whom it unblocks. Then the others go on in the order in which they left, and last the batch and activation
 * stations act.
 */
import { streamOf, streamsOf } from "../../../../src/scenario/model/classes.js";
import type { Balance, NetworkModel, Route } from "../../../../src/scenario/model/model.js";
import { allSteps, holdsServers, replicaCount, targetsOf } from "../../../../src/scenario/model/network.js";
import type { Flow } from "../../../../src/simulation/tallies.js";
import type { Customer, Outcome } from "./customer.js";
import type { Draws } from "./draws.js";
import { type Outside, remove, Station } from "./station.js";
import { type Done, newPart, type Site, type Task, takeSteps, type World } from "./steps.js";
import { type Event, sum } from "./time.js";

/** A task on its way through a route step. */
interface Walk {
  readonly task: Task;
  readonly mayWait: boolean;
  readonly done: Done;
}

export interface Attempt extends Omit<Flow, "rate"> {
  readonly time: number;
  readonly number: number;
  readonly classIndex: number;
}

type Target = { station: number; replica?: number };

export class Network implements World {
  /** The replicas of each station. */
  readonly stations: Station[][];
  readonly customers: Customer[] = [];
  readonly attempts: Attempt[] = [];
  readonly draws: Draws;
  /** Those who wait for room, in the order in which they were blocked. */
  readonly blocked: { task: Task; at: Station; enter(): void }[] = [];
  private readonly stationDraws: Draws[];
  private readonly choices: number[];
  private readonly walks = new Map<Customer, Walk>();
  private readonly timed = new Set<Task>();
  private readonly turns = new Map<string, number>();
  private atOnce?: () => void;
  private readonly agenda: (() => void)[] = [];
  /** The replicas that have yet to act in this event, and those that have made room. */
  private readonly unsettled = new Set<Station>();
  private readonly withRoom: Station[] = [];
  /** After a trace, the replica that serves the customers who are left over. */
  private leftOver?: Station;

  constructor(
    private readonly model: NetworkModel,
    private readonly outside: Outside,
    choices: readonly number[],
  ) {
    this.draws = outside.draws;
    this.stationDraws = outside.draws.ofStations();
    this.choices = [...choices];
    this.stations = model.stations.map((station, index) =>
      Array.from({ length: replicaCount(station) }, () => {
        const replica: Station = new Station(station, {
          clock: outside.clock,
          draws: this.stationDraws[index],
          nobodyWillCome: isEntrance(model, index) ? outside.nobodyWillCome : () => this.leftOver === replica,
          left: (visit) => this.left(visit, index),
          worked: holdsServers(model, station) ? (visit) => this.worked(visit, index, replica) : undefined,
        });
        return replica;
      }),
    );
  }

  get present(): Customer[] {
    return this.customers.filter(({ fate }) => !fate);
  }

  /** Only a network that is one plain queue has sources that ask for these. */
  get serving(): Customer[] {
    return this.stations[0][0].serving;
  }

  /** Whether nobody is left, not even an attempt that goes on unseen. */
  get isEmpty(): boolean {
    const isUsed = ({ present, orbit }: Station): boolean => present.length + orbit.length > 0;
    return this.blocked.length + this.timers.length === 0 && !this.stations.flat().some(isUsed);
  }

  /** Whether nothing more will happen to any customer, unless another comes. */
  get isStalled(): boolean {
    return this.timers.length === 0 && this.stations.flat().every(({ isStalled }) => isStalled);
  }

  private get timers(): Event[] {
    return [...this.timed].flatMap(({ timer }) => timer ?? []);
  }

  arrive(customer: Customer): void {
    const { model, outside } = this;
    const { number, classIndex } = customer;
    const isClosed = (own: number): boolean => streamOf(model, own)?.arrivals.process === "finite";
    const keys = model.paths.map((path, own) => JSON.stringify([path, isClosed(own)]));
    const name = `path ${keys.indexOf(keys[classIndex])}`;
    const site: Site = { name, from: -1, waits: isClosed(classIndex) ? "first" : "never" };
    this.customers.push(customer);
    takeSteps(this, { number, classIndex, parts: [] }, model.paths[classIndex], site, (outcome) => {
      Object.assign(customer, { outcome, fate: outcome === "success" ? "served" : "failed", left: outside.clock.now });
      outside.left(customer);
    });
  }

  events(): Event[] {
    const ofStations = this.stations.flat().flatMap((replica) =>
      replica.events().map((event) => ({
        ...event,
        happen: () => {
          this.atOnce = undefined;
          event.happen();
          this.act(replica);
          this.atOnce?.();
        },
      })),
    );
    return [...ofStations, ...this.timers];
  }

  settle(): void {
    while (this.withRoom.length + this.agenda.length + this.unsettled.size > 0) {
      this.letIn();
      while (this.agenda.length > 0) this.agenda.shift()();
      this.letUnsettledAct();
    }
  }

  passTo(to: number): void {
    for (const replica of this.stations.flat()) replica.passTo(to);
  }

  /** When a trace has ended and nothing else can happen. Says whether anybody was left over. */
  serveLeftOver(): boolean {
    this.leftOver = this.stations.flat().find((replica) => replica.line.length > 0 && replica.free().length > 0);
    if (!this.leftOver) return false;
    this.act(this.leftOver);
    this.settle();
    return true;
  }

  schedule(task: Task, kind: Event["kind"], duration: number, happen: () => void): void {
    this.timed.add(task);
    task.timer = {
      kind,
      ...this.outside.clock.after(duration),
      happen() {
        task.timer = undefined;
        happen();
      },
    };
  }

  later(task: Task, happen: () => void): void {
    this.agenda.push(() => task.isCancelled || happen());
  }

  /** Nobody takes their places until all of them have vanished. */
  cancel(tasks: Task[]): void {
    for (const task of tasks) {
      tasks.push(...task.parts);
      Object.assign(task, { isCancelled: true, timer: undefined });
      for (const waiter of this.blocked.filter((one) => one.task === task)) remove(this.blocked, waiter);
      if (!task.visit) continue;
      const replica = this.stations.flat().find(({ customers }) => customers.includes(task.visit));
      replica.release(task.visit, "cancelled");
      this.unsettled.add(replica);
    }
    this.letUnsettledAct();
    this.letIn();
  }

  follow(task: Task, route: Route, { name, from, waits }: Site, done: Done): void {
    const walk = { task, mayWait: waits !== "never", done };
    this.goTo(walk, this.choose(route, name, task.classIndex), from < 0 ? "path" : "call", from);
  }

  private goTo(walk: Walk, target: Target | undefined, kind: Flow["kind"], from: number): void {
    const at = target && this.attempt(walk.task, target, kind, from);
    if (!at) walk.done("success");
    else if (walk.mayWait && this.blocks(target.station)) this.waitForRoom(walk.task, at, () => this.enter(walk, at));
    else this.enter(walk, at);
  }

  /** Notes the attempt, and gives the replica that it goes to. */
  private attempt(
    { number, classIndex }: Task,
    target: Target,
    kind: Flow["kind"],
    from: number,
    own?: Station,
  ): Station {
    const { station: to, replica } = target;
    const candidates = this.stations[to];
    const balance = this.model.stations[to].replicas?.balance;
    this.attempts.push({ kind, from, to, number, classIndex, time: this.outside.clock.now });
    if (replica !== undefined || !balance) return candidates[replica ?? 0];
    const uniform = (): number => this.stationDraws[to].uniform("balance");
    return candidates[this.balance(balance, `station ${to}`, candidates, uniform, own)];
  }

  private waitForRoom(task: Task, at: Station, enter: () => void): void {
    if (at.isFull || this.blocked.some((other) => other.at === at)) this.blocked.push({ task, at, enter });
    else enter();
  }

  private enter(walk: Walk, at: Station, hasPlace = false): void {
    const { task } = walk;
    const { number, classIndex } = task;
    const waitsForRoom = (one: Task): boolean =>
      this.blocked.some((waiter) => waiter.task === one) || one.parts.some((part) => !part.visit && waitsForRoom(part));
    const arrived = this.outside.clock.now;
    const isBlocked = (): boolean => waitsForRoom(task);
    task.visit = { number, classIndex, group: [], arrived, refusals: 0, preemptions: 0, hasPlace, isBlocked };
    this.walks.set(task.visit, walk);
    at.arrive(task.visit);
    const hasGroups = streamsOf(this.model).some(({ group }) => group);
    if (hasGroups || at.server.batch || at.server.activation) this.unsettled.add(at);
    else this.act(at);
  }

  private left(visit: Customer, index: number): void {
    const walk = this.walks.get(visit);
    const { task, done } = walk;
    const { server, whenFull } = this.model.stations[index];
    task.visit = undefined;
    if (visit.holds || visit.fate === "cancelled") return;
    const goOn = (): void => {
      if (visit.overflows) this.goTo(walk, whenFull as Target, "overflow", index);
      else if (visit.fate !== "served") done(visit.fate === "abandoned" ? "abandonment" : "loss");
      else this.goTo(walk, this.afterService(task, index), "next", index);
    };
    if (visit.fate !== "served" || server.batch) this.later(task, goOn);
    else {
      this.atOnce = () => {
        this.letIn();
        goOn();
      };
    }
  }

  private worked(visit: Customer, index: number, own: Station): void {
    const { task } = this.walks.get(visit);
    const site: Site = { name: `calls ${index}`, from: index, waits: "always" };
    const { calls = [] } = this.model.stations[index];
    this.atOnce = () =>
      takeSteps(this, newPart(task), calls, site, (outcome) => this.called(visit, index, own, outcome));
  }

  /** The customer chooses where to go, and only then leaves its server. */
  private called(visit: Customer, index: number, own: Station, outcome: Outcome): void {
    const walk = this.walks.get(visit);
    const { task } = walk;
    const leave = (): void => {
      own.release(visit, outcome === "success" ? "served" : "failed");
      this.act(own);
    };
    task.parts = [];
    const target = outcome === "success" ? this.afterService(task, index, own) : undefined;
    if (target && this.blocks(target.station)) {
      const at = this.attempt(task, target, "next", index, own);
      const move = (): void => {
        leave();
        this.enter(walk, at, at === own);
      };
      if (at === own) move();
      else this.waitForRoom(task, at, move);
      this.letIn();
      return;
    }
    leave();
    this.letIn();
    if (target) this.goTo(walk, target, "next", index);
    else walk.done(outcome);
  }

  /** Changes the task's class, and says where `next` sends it. */
  private afterService(task: Task, index: number, own?: Station): Target | undefined {
    task.classIndex = this.classAfter(index, task.classIndex);
    return this.choose(this.model.stations[index].next, `next ${index}`, task.classIndex, own);
  }

  private classAfter(index: number, classIndex: number): number {
    const { classes = [], probabilities = [] } = this.model.stations[index].becomes?.[classIndex] ?? {};
    if (classes.length === 0) return classIndex;
    const stays = Math.max(0, 1 - sum([...probabilities]));
    const weights = this.model.paths.map(
      (_, other) => (other === classIndex ? stays : 0) + (probabilities[classes.indexOf(other)] ?? 0),
    );
    return this.draws.choice(`becomes ${index} class ${classIndex}`, weights);
  }

  /** `own` is the replica whose server the customer still holds. */
  private choose(route: Route, name: string, classIndex: number, own?: Station): Target | undefined {
    if (route.type === "exit") return undefined;
    if (route.type === "station") return route;
    if (route.type === "class")
      return this.choose(route.routes[classIndex], `${name} class ${classIndex}`, classIndex, own);
    if (route.type === "chance") {
      const station = route.stations[this.draws.choice(name, [...route.probabilities, route.exit])];
      return station === undefined ? undefined : { station };
    }
    const { stations, balance } = route;
    const key = `among ${stations} ${balance.rule} ${balance.sample ?? "all"}`;
    const candidates = stations.map((station) => this.stations[station][0]);
    return { station: stations[this.balance(balance, key, candidates, () => this.draws.uniform(key), own)] };
  }

  /** Under `fewest` the kernel's choice holds, if some sample could have given it. They run out at a deadlock. */
  private balance(
    { rule, sample }: Balance,
    key: string,
    candidates: Station[],
    uniform: () => number,
    own?: Station,
  ): number {
    if (rule === "random") return Math.floor(uniform() * candidates.length);
    if (rule === "round-robin") {
      this.turns.set(key, (this.turns.get(key) ?? -1) + 1);
      return this.turns.get(key) % candidates.length;
    }
    const counts = candidates.map((replica) => replica.present.length - +(replica === own));
    const choice = this.choices.shift() ?? counts.indexOf(Math.min(...counts));
    if (counts.filter((count) => count >= counts[choice]).length >= (sample ?? counts.length)) return choice;
    throw new IllegalChoice(
      `at ${this.outside.clock.now}, ${key} has ${counts} present, and the kernel chose ${choice}`,
    );
  }

  private blocks(station: number): boolean {
    return this.model.stations[station].whenFull?.type === "block";
  }

  /** The replica starts whom it can, which may make room. */
  private act(replica: Station): void {
    replica.settle();
    if (replica === this.leftOver && replica.line.length === 0) this.leftOver = undefined;
    if (!replica.isFull && this.blocked.some(({ at }) => at === replica)) this.withRoom.push(replica);
  }

  private letUnsettledAct(): void {
    for (const replica of this.unsettled) this.act(replica);
    this.unsettled.clear();
  }

  private letIn(): void {
    while (this.withRoom.length > 0) {
      const replica = this.withRoom.shift();
      const first = () => this.blocked.find(({ at }) => at === replica);
      while (first() && !replica.isFull) remove(this.blocked, first()).enter();
    }
  }
}

export class IllegalChoice extends Error {}

/** Whether all customers come to a station as they arrive, and only then, so that nobody will come after the end of a trace. */
function isEntrance(model: NetworkModel, index: number): boolean {
  const { paths, stations } = model;
  const laterSteps = allSteps(model).filter((step) => !paths.some((path) => path[0] === step));
  const routes = [
    ...laterSteps.flatMap((step) => (step.type === "route" ? step.route : [])),
    ...stations.map(({ next }) => next),
  ];
  return (
    paths.every(([{ route }]) => route?.type === "station" && route.station === index) &&
    !stations[index].replicas &&
    !routes.some((route) => targetsOf(route).includes(index)) &&
    !stations.some(({ whenFull }) => whenFull?.type === "overflow" && whenFull.station === index)
  );
}
