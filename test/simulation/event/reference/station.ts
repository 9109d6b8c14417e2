/** One queue with its servers, by the rules of docs/models/event.md taken literally. */
import { evaluate } from "../../../../src/scenario/expression/formula.js";
import { ofClass } from "../../../../src/scenario/model/classes.js";
import type { Station as NetworkStation } from "../../../../src/scenario/model/model.js";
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
  /** If present, a customer whose work is done keeps its server until it is released. */
  worked?(customer: Customer): void;
}

/** The state from one instant with events to the next. */
export interface Interval {
  readonly from: number;
  readonly to: number;
  readonly waiting: Customer[];
  readonly serving: Customer[];
  /** The servers' worth that each of `serving` receives. */
  readonly shares: number[];
  readonly blocked: Customer[];
  readonly orbit: Customer[];
  readonly down: number;
  readonly asleep: boolean;
  /** The work present at its start and at its end. */
  readonly work: [number, number];
}

export const remove = <Item>(list: Item[], item: Item): Item => list.splice(list.indexOf(item), 1)[0];
const isWorking = ({ members }: Server): boolean => members.length > 0 && !members[0].holds;
const byArrival = (a: Customer, b: Customer): number => a.admitted.order - b.admitted.order;

export class Station {
  readonly line: Customer[] = [];
  readonly orbit: Customer[] = [];
  /** Fastest first. Under `sharing`, and with unlimited servers, one is added whenever none is free. */
  readonly servers: Server[] = [];
  readonly batches: { time: number; size: number }[] = [];
  /** All who have come, and all that has been. */
  readonly customers: Customer[] = [];
  readonly intervals: Interval[] = [];
  mode: "off" | "setup" | "on" | "shutdown";
  private modeEnds?: Due;
  /** The next tick of `server.clock`, once somebody has waited for it. */
  private tick?: Due;
  /** Where the rate of work varies, the ends of services are scheduled anew after each of the station's events. */
  private rescheduled?: number;
  readonly queue: NetworkStation["queue"];
  readonly server: NetworkStation["server"];
  private readonly overflows: boolean;
  private readonly clock: Clock;
  private readonly draws: Draws;
  private readonly isShared: boolean;
  private readonly servesAll: boolean;

  constructor(
    { queue, server, whenFull }: Pick<NetworkStation, "queue" | "server" | "whenFull">,
    private readonly outside: Outside,
  ) {
    this.queue = queue;
    this.server = server;
    this.overflows = whenFull?.type === "overflow";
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

  get isFull(): boolean {
    const { capacity = Infinity } = this.queue;
    if (this.isShared) return this.present.length >= this.server.count + capacity;
    return this.leftWaitingOf(this.line.length + 1) > capacity;
  }

  /** Whether only failures and repairs are due, and nobody waits for them. */
  get isStalled(): boolean {
    const repairs = this.servers.filter(({ repair }) => repair).length;
    const awaitsRepair = repairs > 0 && this.line.length > 0 && this.free().length === 0;
    return !awaitsRepair && this.events().filter(({ kind }) => kind !== "failure").length === repairs;
  }

  /** The servers' worth that a customer in service receives. */
  shareOf(customer: Customer): number {
    if (!this.isShared) return 1 / this.servers.find(({ members }) => members.includes(customer)).members.length;
    const weightOf = ({ classIndex }: Customer): number => this.queue.weights?.[classIndex] ?? 1;
    return Math.min(1, (this.server.count * weightOf(customer)) / sum(this.serving.map(weightOf)));
  }

  /** The members of a group arrive one by one. A batch server, or one that is not on, sees them all before it acts. */
  arrive(customer: Customer): void {
    this.customers.push(customer);
    customer.found = this.present.length;
    customer.workFound = this.work;
    this.attempt(customer);
    if (!this.server.batch && this.mode === "on") this.startWhatCan();
  }

  /** The customer leaves, wherever it is. The rest of its batch goes on. */
  release(customer: Customer, fate: Customer["fate"]): void {
    if (this.line.includes(customer)) this.takeOut(customer);
    else remove(this.servers.find(({ members }) => members.includes(customer))?.members ?? this.orbit, customer);
    this.leave(customer, fate);
  }

  /** Called after every event. */
  settle(): void {
    const { activation } = this.server;
    if (this.mode === "off" && this.isWanted(activation.n ?? Infinity, activation.t, "wakes")) this.enter("setup");
    this.startWhatCan();
    if (activation && this.mode === "on" && this.present.length === 0) this.enter("shutdown");
    if (this.isShared || typeof this.server.speed !== "number") this.rescheduled = this.clock.nextOrder();
  }

  /** Time passes without an event. */
  passTo(to: number): void {
    const { line, serving, orbit, servers, work, clock } = this;
    const duration = to - clock.now;
    for (const server of servers) {
      if (server.repair) continue;
      if (isWorking(server)) for (const member of server.members) member.workLeft -= this.rateOf(server) * duration;
      if (server.members.length > 0) server.quantumLeft -= duration;
      if (this.wears(server)) server.life = { ...server.life, time: server.life.time - duration };
    }
    this.intervals.push({
      from: clock.now,
      to,
      waiting: [...line],
      serving,
      shares: serving.map((customer) => this.shareOf(customer)),
      blocked: serving.filter((customer) => customer.isBlocked?.()),
      orbit: [...orbit],
      down: servers.filter(({ repair }) => repair).length,
      asleep: this.server.activation ? this.mode === "off" : this.present.length === 0,
      work: [work, this.work],
    });
  }

  /** Everything that will happen here if nothing else does first. */
  events(): Event[] {
    const { now } = this.clock;
    const { batch, activation, failures } = this.server;
    const events: Event[] = [];
    const add = (kind: Event["kind"], due: Due | undefined | false, happen: () => void): void => {
      if (due) events.push({ kind, ...due, happen });
    };
    for (const server of this.servers.toSorted((a, b) => (a.scheduled ?? 0) - (b.scheduled ?? 0))) {
      const { members, scheduled: order, life, repair, quantumLeft } = server;
      const failure = this.wears(server) && {
        time: now + life.time,
        order: failures.clock === "busy" ? order : life.order,
      };
      add("failure", failure, () => this.fail(server));
      add("ready", repair, () => this.repair(server));
      if (!isWorking(server)) continue;
      const { workLeft } = members[0];
      const time = compare(workLeft, 0) <= 0 ? now : now + workLeft / this.rateOf(server);
      add("serviceEnd", { time, order: this.rescheduled ?? order }, () => this.endService(server));
      add("quantumEnd", !repair && { time: now + quantumLeft, order }, () => this.line.push(server.members.pop()));
    }
    add("ready", this.modeEnds, () => this.enter(this.mode === "setup" ? "on" : "off"));
    for (const customer of this.orbit)
      add("retrial", customer.retrial, () => this.attempt(remove(this.orbit, customer)));
    for (const customer of this.line) {
      add("reneging", customer.reneges, () => this.release(customer, "abandoned"));
      for (const [flag, limit] of [["timedOut", batch?.timeout] as const, ["wakes", activation?.t] as const]) {
        const { time, order } = customer.admitted;
        add("timer", limit !== undefined && !customer[flag] && { time: time + limit, order }, () => {
          for (const other of this.line) other[flag] ||= compare(other.admitted.time, time) === 0;
        });
      }
    }
    add("tick", this.tick, () => this.startWhatCan(true));
    return events;
  }

  private attempt(customer: Customer): void {
    const { retry, patience, preempt } = this.queue;
    const { classIndex } = customer;
    const balks = this.refuses(customer);
    if (balks || (this.isFull && !(customer.hasPlace && customer.refusals === 0))) {
      customer.refusals++;
      customer.overflows = !balks && this.overflows;
      if (retry && !customer.overflows && this.draws.uniform("retrying") < retry.probability) {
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
    const { workLimit, join } = this.queue;
    if (workLimit !== undefined && compare(this.work, workLimit) >= 0) return true;
    if (join === undefined) return false;
    return this.draws.uniform("joining") >= evaluate(ofClass(join, classIndex), () => this.present.length);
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

  free(): Server[] {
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
    const { clock } = this.server;
    if (isTick) this.tick = undefined;
    else if (clock !== undefined) {
      if (this.canStart())
        this.tick ??= { time: clock * Math.ceil(this.clock.now / clock - 1e-9), order: this.clock.nextOrder() };
      return;
    }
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
    const [first] = server.members;
    if (this.outside.worked && !first.collided) {
      Object.assign(first, { workLeft: 0, holds: true });
      this.outside.worked(first);
    } else for (const member of [...server.members]) this.release(member, member.collided ? "collided" : "served");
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
  private wears(server: Server): boolean {
    return server.life && !server.repair && (this.server.failures.clock === "calendar" || isWorking(server));
  }

  private repair(server: Server): void {
    Object.assign(server, { repair: undefined, scheduled: this.clock.nextOrder(), life: this.drawLife() });
  }

  private fail(server: Server): void {
    server.repair = this.clock.after(this.draws.time("repairs", this.server.failures.repair));
  }
}
