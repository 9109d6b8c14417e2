/** All that follows from one event without taking time: the steps of paths and calls, their failures, and `cancel`. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { LISTING } from "../../../numerics/markov/continuous-chain.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { memoised } from "../../../scenario/memoised.js";
import type { ParallelStep, Steps, ToStep } from "../../../scenario/model/model.js";
import { valueIn } from "../../../scenario/model/schedule.js";
import { NONE } from "../../event/markov/phases/state.js";
import { LEAST_CHANCE } from "./choices.js";
import type { Site } from "./layout.js";
import type { Change, Group, Move } from "./place.js";
import type { Attempt, Cause, Context, Hold, Join, Task, Waits } from "./tasks.js";
import type { Expiry } from "./timeouts.js";
import { type Customer, customerOf, pushed, Visits } from "./visits.js";

/** The most events that are followed at one instant, and the operations in each. */
const MOST_DUE = 1000;
const DUE_COST = 500;
/** Likewise for the rounds of steps with `times`. Each that takes no time is deeper in the call stack. */
const MOST_ROUNDS = 500;
const ROUND_COST = 500;
const TOO_MUCH = "too much can happen at one instant for its Markov chain";

const lawOfTimes = memoised((times: DistributionSpec) => distribution(times));

export class Instant extends Visits {
  /** Whether the event began with an arrival. Whoever fails in it has then spent no time in the network. */
  private isArrival = false;
  /** The joins whose branches are being started, each with the cause of its failure if it has one. */
  private starting?: Map<number, Cause | undefined>;
  private cancelled?: Set<number>;
  private rounds = 0;

  complete(): void {
    for (let done = 0; this.due.length > 0; done++) {
      if (done === MOST_DUE) throw new Unsolved(TOO_MUCH);
      this.layout.limit.spend(DUE_COST, LISTING);
      this.due.shift()?.();
    }
  }

  /** A customer of a stream arrives. */
  arrive(stream: number, own = this.choices.among(this.layout.streams[stream].shares)): void {
    const { streams, model, empty, blocks } = this.layout;
    const { sources, pause } = streams[stream];
    this.count("attempts", own);
    const task = empty.push({ type: "customer", class: own, stream });
    this.isArrival = sources === 0 || pause !== NONE;
    this.take(model.paths[own], 0, { class: own, waits: blocks && sources > 0 ? "first" : "never", task, join: NONE });
  }

  /** A customer of the backlog starts its path. */
  arriveFromBacklog(classIndex: number): void {
    this.admitsAll = true;
    this.arrive(this.layout.streams.length > 1 ? classIndex : 0, classIndex);
    this.admitsAll = false;
  }

  /** The values of a schedule have changed. Those who wait take the new servers, and then the blocked the new room. */
  change(): void {
    const replicas = this.layout.sites.flatMap((site) => site.replicas);
    for (const place of replicas)
      this.apply(place, this.choices.among(this.layout.places[place].settled(this.places[place])));
    this.letAllIn(replicas);
  }

  /** A closed customer is back at its source. */
  rest(stream: number): void {
    const { pause, rest } = this.layout.streams[stream];
    if (pause === NONE) this.due.push(() => this.arrive(stream));
    else this.admit(this.layout.pause, pause, rest, NONE);
  }

  move(place: number, { change, group, fate }: Move): void {
    const join = group ? this.joinAt(place, group.link) : NONE;
    const site: Site | undefined = this.layout.siteOf[place];
    this.apply(place, change);
    if (!group || !fate) {
      if (site?.replicas.includes(place)) this.letIn(place);
      return;
    }
    const { task, entry } = group;
    const { frame } = task;
    if (typeof fate === "object") {
      if (fate.frame.step.cancel) this.letAllIn([...this.withdrawn(place, group), ...this.freed(task, fate)]);
      this.finish(customerOf(fate.frame, fate, join), "timeouts");
    } else if (frame.type === "rest") this.arrive(frame.stream);
    else if (frame.type === "backoff") this.try(frame.step, frame.number, customerOf(frame, task.below, join));
    else {
      const customer = customerOf(frame as Context, task.below, join);
      if (fate === "served") this.served(place, this.layout.places[place].poolOf(entry.server), customer);
      else {
        this.count("abandonment", customer.class, site);
        this.letIn(place);
        this.finish(customer, "abandonment");
      }
    }
  }

  /** The timeout of an attempt that waits for a `parallel` step moves on. The arguments are those of `Timeouts.moves`. */
  moveJoin(join: number, next: Task | undefined, expiry?: Expiry): void {
    const [task, parent] = [this.joins[join] as Task, this.parents[join]];
    this.joins[join] = next as Task<Join> | undefined;
    if (!expiry) return;
    this.parents[join] = NONE;
    if (!next) this.letAllIn([...this.cancelBranches(join), ...this.freed(task, expiry)]);
    this.finish(customerOf(expiry.frame, expiry, parent), "timeouts");
  }

  /** A service without work ends once the event that started it is complete. */
  protected override apply(place: number, change: Change, newcomer?: number): void {
    super.apply(place, change, newcomer);
    const isInstant = this.layout.siteOf[place]?.isInstant;
    if (!isInstant?.includes(true)) return;
    for (const { task, link, entry } of change.state.groups) {
      const join = this.joinAt(place, link);
      if (entry.server !== NONE && isInstant[entry.kind]) this.due.push(() => this.endService(place, task, join));
    }
  }

  /** It does nothing if that service has ended already. */
  private endService(place: number, task: Task, join: number): void {
    const ends = this.layout.places[place]
      .moves(this.places[place])
      .filter(
        ({ fate, group }) => fate === "served" && group?.task === task && this.joinAt(place, group.link) === join,
      );
    const sum = total(ends.map(({ rate }) => rate));
    if (sum > 0) this.move(place, this.choices.among(ends.map((end) => [end, end.rate / sum])));
  }

  protected call({ model }: Site, customer: Customer): void {
    this.take(model.calls ?? [], 0, waiting(customer, this.layout.blocks ? "call" : "never"));
  }

  protected finish(customer: Customer, cause?: Cause): void {
    if (this.vanishes(customer)) return;
    const { frame, below } = customer.task;
    const outer = customerOf(customer, below, customer.join);
    if (frame.type === "customer") {
      this.count(cause ?? "served", frame.class);
      if (cause && !this.isArrival) this.count("late", frame.class);
      if (this.layout.streams[frame.stream].sources > 0) this.rest(frame.stream);
    } else if (frame.type === "branch") this.report(customer.join, cause);
    else if (frame.type === "unseen") return;
    else if (!cause) {
      if (frame.type === "steps") this.take(frame.steps, frame.from, waiting(outer, frame.waits));
      else if (frame.type === "times") this.repeat(frame.step, frame.done, waiting(outer, frame.waits));
      else if (frame.type === "calls") this.depart(frame, outer);
      else this.finish(outer);
    } else if (frame.type === "attempt" && frame.number <= (frame.step.retries ?? 0)) this.retry(frame, outer);
    else {
      if (frame.type === "calls") this.letAllIn(this.freed(customer.task, below));
      this.finish(outer, cause);
    }
  }

  protected vanishes({ task, join }: Customer): boolean {
    if (!this.cancelled?.has(join)) return false;
    this.letAllIn(this.freed(task));
    return true;
  }

  /** A frame is pushed only if something is left to do after the step, so that customers differ as little as possible. */
  private take(steps: Steps, from: number, given: Customer): void {
    const step = steps[from];
    const waits = given.waits === "first" ? "never" : given.waits;
    const customer = from + 1 < steps.length ? pushed(given, { type: "steps", steps, from: from + 1, waits }) : given;
    if (!step) this.finish(customer);
    else if (step.type === "route") this.follow(step.route, customer);
    else if (step.type === "parallel") this.fork(step, customer);
    else if (this.choices.happens(valueIn(step, "probability", this.layout.now.interval) ?? 1))
      this.repeat(step, 0, customer);
    else this.finish(customer);
  }

  /** Whether the step is taken once more is decided only now, so the number of `times` is no part of the state. */
  private repeat(step: ToStep, done: number, customer: Customer): void {
    if (!step.times) {
      this.try(step, 1, customer);
      return;
    }
    if (++this.rounds > MOST_ROUNDS) throw new Unsolved(TOO_MUCH);
    this.layout.limit.spend(ROUND_COST, LISTING);
    const times = lawOfTimes(step.times);
    const [more, reached] = [times.tail(done), times.tail(done - 1)];
    const isCut = times.max === Infinity && more < LEAST_CHANCE;
    this.choices.hasDropped ||= isCut;
    if (isCut || !this.choices.happens(more / reached, times.mass(done) / reached)) this.finish(customer);
    else if (done + 1 === times.max) this.try(step, 1, customer);
    else {
      const next = step.times.dist === "geometric" ? 0 : done + 1;
      this.try(step, 1, pushed(customer, { type: "times", step, done: next, waits: customer.waits }));
    }
  }

  private try(step: ToStep, number: number, customer: Customer): void {
    const timer = this.choices.among(this.layout.timeouts.firstPhases(step));
    const attempt: Attempt = { type: "attempt", class: customer.class, waits: customer.waits, step, number, timer };
    const isWatched = step.timeout !== undefined || number <= (step.retries ?? 0);
    this.take(step.steps, 0, isWatched ? pushed(customer, attempt) : customer);
  }

  private retry(failed: Attempt, outer: Customer): void {
    const { step, number } = failed;
    const pause = this.layout.backoffs(step)(number);
    if (pause === NONE) this.due.push(() => this.try(step, number + 1, customerOf(failed, outer.task, outer.join)));
    else {
      const task = outer.task.push({ ...failed, type: "backoff", number: number + 1, timer: NONE });
      this.admit(this.layout.pause, pause, task, outer.join);
    }
  }

  private fork({ branches, need, cancel }: ParallelStep, customer: Customer): void {
    if (this.vanishes(customer)) return;
    const task = customer.task.push({
      type: "join",
      class: customer.class,
      need,
      spare: branches.length - need,
      cancel: cancel === true,
    });
    const join = this.joins.push(task) - 1;
    this.parents.push(customer.join);
    this.starting ??= new Map();
    this.starting.set(join, undefined);
    for (const steps of branches) this.take(steps, 0, customerOf(customer, this.layout.branch, join));
    const cause = this.starting.get(join);
    this.starting.delete(join);
    this.decide(join, cause);
  }

  /** A branch has ended. */
  private report(join: number, cause?: Cause): void {
    const task = this.joins[join];
    if (!task || isDecided(task.frame)) return;
    const { need, spare } = task.frame;
    this.joins[join] = task.below.push(cause ? { ...task.frame, spare: spare - 1 } : { ...task.frame, need: need - 1 });
    if (this.starting?.has(join)) this.starting.set(join, cause);
    else this.decide(join, cause);
  }

  /** `cause` is that of the last branch to end. */
  private decide(join: number, cause?: Cause): void {
    const task = this.joins[join];
    if (!task || !isDecided(task.frame)) return;
    this.joins[join] = undefined;
    if (task.frame.cancel) this.letAllIn(this.cancelBranches(join));
    this.finish({ class: task.frame.class, waits: "never", task: task.below, join: this.parents[join] }, cause);
  }

  /** Removes the branches of a join, and theirs. Like the next two, it returns the replicas that may have room now. */
  private cancelBranches(join: number): number[] {
    const emptied: number[] = [];
    this.cancelled ??= new Set();
    this.cancelled.add(join);
    for (const [inner, task] of this.joins.entries()) {
      if (!task || this.parents[inner] !== join) continue;
      this.joins[inner] = undefined;
      emptied.push(...this.cancelBranches(inner), ...this.freed(task));
    }
    for (let place = 0; place < this.places.length; place++) {
      for (let link = this.links[place].lastIndexOf(join); link >= 0; link = this.links[place].lastIndexOf(join)) {
        const group = this.places[place].groups.find((one) => one.link === link) as Group;
        this.remove(place, group.at);
        emptied.push(...this.withdrawn(place, group), ...this.freed(group.task));
      }
    }
    return emptied;
  }

  /** Counts the cancellation of a customer who was at this place. */
  private withdrawn(place: number, { task, entry }: Pick<Group, "task" | "entry">): number[] {
    const site: Site | undefined = this.layout.siteOf[place];
    if (!site?.replicas.includes(place)) return [];
    this.count(entry.started ? "cutShort" : "dropped", (task.frame as Context).class, site);
    return [place];
  }

  /** Frees the servers that a task holds, apart from those of its `kept` part. */
  private freed(task: Task, kept?: Task): number[] {
    const holds: readonly Hold[] = task.holds.slice(kept?.holds.length);
    for (const hold of holds) this.release(hold, "cutShort");
    return holds.map(({ place }) => place);
  }

  private letAllIn(places: readonly number[]): void {
    for (const place of places) this.letIn(place);
  }
}

function waiting(customer: Customer, waits: Waits): Customer {
  return { class: customer.class, waits, task: customer.task, join: customer.join };
}

function isDecided({ need, spare }: Join): boolean {
  return need === 0 || spare < 0;
}
