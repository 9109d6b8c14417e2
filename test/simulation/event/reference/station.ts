/** One queue with its servers, by the rules of docs/models/event.md taken literally. */
import { evaluate } from "../../../../src/scenario/expression/formula.js";
import { ofClass } from "../../../../src/scenario/model/classes.js";
import type { EventModel } from "../../../../src/scenario/model/model.js";
import type { Customer } from "./customer.js";
import type { Draws } from "./draws.js";
import { type Clock, compare, type Due, type Event, sum } from "./time.js";

export interface Server {
  readonly speed: number;
  /** Nobody, one customer, or a batch. */
  members: Customer[];
  /** The order of the start of the present stretch of service. */
  stretch?: number;
  /** The order in which its service began or, after a repair, went on. What ends the service is scheduled then. */
  scheduled?: number;
  quantumLeft?: number;
  /** What is left of the time to its next failure, and the order in which that was drawn. */
  life?: Due;
  /** Present while it is down. */
  repair?: Due;
}

/** What a station knows of the world around it. */
export interface Outside {
  readonly clock: Clock;
  readonly draws: Draws;
  /** Whether a trace has ended. */
  nobodyWillCome(): boolean;
  /** Told of each customer who leaves, for whatever reason. */
  left(customer: Customer): void;
}

const remove = <Item>(list: Item[], item: Item): Item => list.splice(list.indexOf(item), 1)[0];
const byArrival = (a: Customer, b: Customer): number => a.admitted.order - b.admitted.order;

export class Station {
  readonly line: Customer[] = [];
  readonly orbit: Customer[] = [];
  /** Fastest first. Under `sharing`, and with unlimited servers, one is added whenever none is free. */
  readonly servers: Server[] = [];
  readonly batches: { time: number; size: number }[] = [];
  mode: "off" | "setup" | "on" | "shutdown";
  private modeEnds?: Due;
  private readonly queue: EventModel["queue"];
  private readonly server: EventModel["server"];
  private readonly clock: Clock;
  private readonly draws: Draws;
  private readonly isShared: boolean;
  private readonly servesAll: boolean;

  constructor(
    { queue, server }: Pick<EventModel, "queue" | "server">,
    private readonly outside: Outside,
  ) {
    this.queue = queue;
    this.server = server;
    this.clock = outside.clock;
    this.draws = outside.draws;
    this.mode = server.activation ? "off" : "on";
    this.isShared = queue.discipline === "sharing";
    this.servesAll = this.isShared || server.count === Infinity;
    for (let index = 0; index < (this.servesAll ? 1 : server.count); index++) {
      this.servers.push({ speed: server.speeds?.[index] ?? 1, members: [], life: this.drawLife() });
    }
  }

  get serving(): Customer[] {
    return this.servers.flatMap(({ members }) => members);
  }

  get present(): Customer[] {
    return [...this.line, ...this.serving];
  }

  get work(): number {
    return sum(this.present.map(({ workLeft }) => workLeft));
  }

  /** The servers' worth that a customer in service receives. */
  shareOf(customer: Customer): number {
    if (!this.isShared) return 1 / this.servers.find(({ members }) => members.includes(customer)).members.length;
    const weightOf = ({ classIndex }: Customer): number => this.queue.weights?.[classIndex] ?? 1;
    return Math.min(1, (this.server.count * weightOf(customer)) / sum(this.serving.map(weightOf)));
  }

  /** The members of a group arrive one by one. A batch server, or one that is not on, sees them all before it acts. */
  offer(group: Customer[]): void {
    for (const customer of group) {
      if (customer !== group[0] && !this.server.batch && this.mode === "on") this.startWhatCan();
      customer.found = this.present.length;
      customer.workFound = this.work;
      this.attempt(customer);
    }
  }

  /** Called after every event. */
  settle(): void {
    const { activation } = this.server;
    if (this.mode === "off" && this.isWanted(activation.n ?? Infinity, activation.t, "wakes")) this.enter("setup");
    this.startWhatCan();
    if (activation && this.mode === "on" && this.present.length === 0) this.enter("shutdown");
  }

  /** Time passes without an event. */
  pass(duration: number): void {
    for (const server of this.servers) {
      if (server.repair) continue;
      for (const member of server.members) member.workLeft -= this.rateOf(server) * duration;
      if (server.members.length > 0) server.quantumLeft -= duration;
      if (this.wears(server)) server.life = { ...server.life, time: server.life.time - duration };
    }
  }

  /** Everything that will happen here if nothing else does first. */
  events(): Event[] {
    const { now } = this.clock;
    const { clock, batch, activation, failures } = this.server;
    const events: Event[] = [];
    const add = (kind: Event["kind"], due: Due | undefined | false, happen: () => void): void => {
      if (due) events.push({ kind, ...due, happen });
    };
    for (const server of this.servers) {
      const { members, scheduled: order, life, repair, quantumLeft } = server;
      const failure = this.wears(server) && {
        time: now + life.time,
        order: failures.clock === "busy" ? order : life.order,
      };
      add("failure", failure, () => this.fail(server));
      add("ready", repair, () => this.repair(server));
      if (members.length === 0) continue;
      const { workLeft } = members[0];
      const time = compare(workLeft, 0) <= 0 ? now : now + workLeft / this.rateOf(server);
      add("serviceEnd", { time, order }, () => this.endService(server));
      add("quantumEnd", !repair && { time: now + quantumLeft, order }, () => this.line.push(server.members.pop()));
    }
    add("ready", this.modeEnds, () => this.enter(this.mode === "setup" ? "on" : "off"));
    for (const customer of this.orbit)
      add("retrial", customer.retrial, () => this.attempt(remove(this.orbit, customer)));
    for (const customer of this.line) {
      add("reneging", customer.reneges, () => this.leave(this.takeOut(customer), "abandoned"));
      for (const [flag, limit] of [["timedOut", batch?.timeout] as const, ["wakes", activation?.t] as const]) {
        const { time, order } = customer.admitted;
        add("timer", limit !== undefined && !customer[flag] && { time: time + limit, order }, () => {
          for (const other of this.line) other[flag] ||= compare(other.admitted.time, time) === 0;
        });
      }
    }
    if (clock !== undefined && this.canStart()) {
      add("tick", { time: clock * Math.ceil(now / clock - 1e-9), order: 0 }, () => this.startWhatCan(true));
    }
    return events;
  }

  private attempt(customer: Customer): void {
    const { retry, patience, preempt } = this.queue;
    const { classIndex } = customer;
    if (this.refuses(customer)) {
      customer.refusals++;
      if (retry && this.draws.uniform("retrying") < retry.probability) {
        customer.retrial = this.clock.after(this.draws.time("retries", retry.after));
        this.orbit.push(customer);
      } else this.leave(customer, "refused");
      return;
    }
    customer.admitted = this.clock.after(0);
    if (!this.server.batch) this.drawWork("service", [customer]);
    const law = ofClass(patience, classIndex);
    if (law)
      customer.reneges = this.clock.after(this.draws.time(this.draws.streamOf("patience", patience, classIndex), law));
    this.line.push(customer);
    if (preempt && this.free().length === 0) this.preemptFor(customer);
  }

  private refuses({ classIndex }: Customer): boolean {
    const { workLimit, join, capacity = Infinity } = this.queue;
    const system = this.present.length;
    if (workLimit !== undefined && compare(this.work, workLimit) >= 0) return true;
    if (join !== undefined && this.draws.uniform("joining") >= evaluate(ofClass(join, classIndex), () => system))
      return true;
    if (this.isShared) return system >= this.server.count + capacity;
    return this.leftWaitingOf(this.line.length + 1) > capacity;
  }

  /** How many of `waiting` customers would not start at once. A threshold above the capacity is never reached. */
  private leftWaitingOf(waiting: number): number {
    const { clock, batch: { threshold = 1, max = 1 } = {} } = this.server;
    if (this.mode !== "on" || clock !== undefined || threshold > Math.max(1, this.queue.capacity ?? Infinity))
      return waiting;
    let left = waiting;
    for (let free = this.servesAll ? Infinity : this.free().length; free > 0 && left >= threshold; free--) {
      left -= Math.min(left, max);
    }
    return left;
  }

  private preemptFor(newcomer: Customer): void {
    const { discipline, preempt } = this.queue;
    const working = this.servers.filter(({ members, repair }) => members.length > 0 && !repair);
    const of = ({ members }: Server): Customer => members[0];
    const [server] = working.toSorted((a, b) =>
      discipline === "priority"
        ? of(b).classIndex - of(a).classIndex || b.stretch - a.stretch
        : this.byTurn(of(b), of(a)),
    );
    if (!server || this.byTurn(newcomer, of(server)) > 0) return;
    const displaced = server.members.pop();
    displaced.preemptions++;
    if (preempt === "restart") displaced.workLeft = displaced.work;
    if (preempt === "resample") this.drawWork("resampling", [displaced]);
    this.line.push(displaced);
  }

  /** Negative if `a` is served before `b`. It is 0 where their places in the line decide. */
  private byTurn(a: Customer, b: Customer): number {
    const { discipline } = this.queue;
    if (discipline === "lifo") return byArrival(b, a);
    if (discipline === "priority") return a.classIndex - b.classIndex || byArrival(a, b);
    if (discipline === "shortest") return compare(a.workLeft, b.workLeft) || byArrival(a, b);
    return 0;
  }

  private takeNext(): Customer {
    const { line } = this;
    if (this.queue.discipline === "random")
      return this.takeOut(line[Math.floor(this.draws.uniform("line") * line.length)]);
    return this.takeOut(line.toSorted((a, b) => this.byTurn(a, b))[0]);
  }

  /** Under `random`, the last in the line moves into the gap. */
  private takeOut(customer: Customer): Customer {
    const { line } = this;
    if (this.queue.discipline !== "random") return remove(line, customer);
    line[line.indexOf(customer)] = line.at(-1);
    line.pop();
    return customer;
  }

  private free(): Server[] {
    return this.servers.filter(({ members, repair }) => members.length === 0 && !repair);
  }

  /** Whether enough wait, or one has waited long enough. Without a timer, the last of a trace are enough. */
  private isWanted(enough: number, timer: number | undefined, flag: "timedOut" | "wakes"): boolean {
    if (this.line.length >= enough) return true;
    return this.line.some((customer) => (timer === undefined ? this.outside.nobodyWillCome() : customer[flag]));
  }

  private canStart(): boolean {
    const { batch } = this.server;
    return (
      this.mode === "on" && this.free().length > 0 && this.isWanted(batch?.threshold ?? 1, batch?.timeout, "timedOut")
    );
  }

  private startWhatCan(isTick = false): void {
    if (this.server.clock !== undefined && !isTick) return;
    while (this.canStart()) {
      const members = Array.from({ length: Math.min(this.server.batch?.max ?? 1, this.line.length) }, () =>
        this.takeNext(),
      );
      const overlapped = this.serving.filter(({ workLeft }) => compare(workLeft, 0) > 0);
      if (this.server.collisions && overlapped.length > 0) {
        for (const customer of [...overlapped, ...members]) customer.collided = true;
      }
      for (const member of members) {
        member.started ??= this.clock.now;
        member.reneges = undefined;
      }
      if (this.server.batch) this.drawWork("service", members);
      this.batches.push({ time: this.clock.now, size: members.length });
      const stretch = this.clock.nextOrder();
      Object.assign(this.free()[0], {
        members,
        stretch,
        scheduled: stretch,
        quantumLeft: this.queue.quantum ?? Infinity,
      });
      if (this.servesAll && this.free().length === 0) this.servers.push({ speed: 1, members: [] });
    }
  }

  private drawWork(stream: string, members: Customer[]): void {
    const work = this.draws.work(stream, this.server.time, members);
    for (const member of members) Object.assign(member, { work, workLeft: work });
  }

  private rateOf({ speed, members, repair }: Server): number {
    if (repair) return 0;
    return (
      speed * evaluate(this.server.speed, () => this.present.length) * (this.isShared ? this.shareOf(members[0]) : 1)
    );
  }

  private endService(server: Server): void {
    for (const member of server.members.splice(0)) this.leave(member, member.collided ? "collided" : "served");
  }

  private leave(customer: Customer, fate: Customer["fate"]): void {
    Object.assign(customer, { fate, left: this.clock.now });
    this.outside.left(customer);
  }

  /** A set-up or shutdown that takes no time is passed at once. */
  private enter(mode: Station["mode"]): void {
    this.mode = mode;
    this.modeEnds = undefined;
    if (mode === "on" || mode === "off") return;
    const law = this.server.activation[mode];
    const duration = law ? this.draws.time(mode, law) : 0;
    if (duration > 0) this.modeEnds = this.clock.after(duration);
    else this.enter(mode === "setup" ? "on" : "off");
  }

  private drawLife(): Due | undefined {
    const { failures } = this.server;
    return failures && { time: this.draws.time("failures", failures.after), order: this.clock.nextOrder() };
  }

  /** Whether the time that passes counts towards the server's next failure. */
  private wears({ life, repair, members }: Server): boolean {
    return life !== undefined && !repair && (this.server.failures.clock === "calendar" || members.length > 0);
  }

  private repair(server: Server): void {
    Object.assign(server, { repair: undefined, scheduled: this.clock.nextOrder(), life: this.drawLife() });
  }

  private fail(server: Server): void {
    server.repair = this.clock.after(this.draws.time("repairs", this.server.failures.repair));
  }
}
