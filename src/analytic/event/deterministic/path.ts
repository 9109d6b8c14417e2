/** The one path of a queue in which nothing is random, from the empty start and by the rules of the event model. */
import type { CyclePhase, Trigger } from "../../../scenario/measures/measure.js";
import type { Plan } from "./plan.js";

/** What a value may be selected by. */
export interface Marks {
  readonly class?: number;
  readonly phase?: CyclePhase;
  readonly trigger?: Trigger;
}

/** Is told each value of each measure. Times are in steps. A value with a `fall` drops by that much while it lasts. */
export type Listener = (name: string, value: number, marks?: Marks, weight?: number, fall?: number) => void;

interface Customer {
  /** Its place in the order of admission. */
  readonly number: number;
  readonly class: number;
  readonly arrival: number;
  readonly phase: CyclePhase;
  /** The members of its group who have yet to start, and the latest end so far. One who is lost never starts. */
  readonly group: { toStart: number; end: number };
}

interface Service {
  readonly end: number;
  readonly customers: readonly Customer[];
}

/** The waiting customers of one class, in the order of admission. `shift` would move all of a long array each time. */
class Line {
  private customers: Customer[] = [];
  private head = 0;

  get length(): number {
    return this.customers.length - this.head;
  }

  /** When its first customer arrived, or Infinity. */
  get oldest(): number {
    return this.length > 0 ? this.first.arrival : Infinity;
  }

  get first(): Customer {
    return this.customers[this.head];
  }

  get last(): Customer {
    return this.customers[this.customers.length - 1];
  }

  all(): Customer[] {
    return this.customers.slice(this.head);
  }

  add(customer: Customer): void {
    if (this.head > this.length + 16) [this.customers, this.head] = [this.all(), 0];
    this.customers.push(customer);
  }

  takeFirst(): Customer {
    return this.customers[this.head++];
  }

  takeLast(): Customer {
    return this.customers.pop() as Customer;
  }
}

export class DeterministicPath {
  now = 0;
  /** The customers, events and steps through lists so far, as a measure of the work done. */
  effort = 0;
  mode: "off" | "setup" | "on" | "shutdown";
  trigger: Trigger | undefined;
  /** The number present when the servers last switched on. */
  accumulated: number | undefined;
  waiting = 0;
  serving = 0;
  listener: Listener | undefined;
  /** For each class, the time of its next arrival, and its waiting customers. */
  private readonly arrivals: number[];
  private readonly lines: Line[];
  /** The classes in the order in which their simultaneous arrivals were scheduled: the longest gap first. */
  private readonly arrivalOrder: readonly number[];
  /** In the order of their ends. */
  private readonly services: Service[] = [];
  private readonly inService: number[];
  private work = 0;
  private admitted = 0;
  /** The end of the set-up or shutdown in progress. */
  private ready = Infinity;
  /** How far the present instant has come: timers run out after its arrivals, and the clock ticks last. */
  private stage: "events" | "timers" | "tick" = "events";
  private lastArrival = 0;
  private lastDeparture = 0;

  /** `afterEvent` is called whenever an event is complete. */
  constructor(
    private readonly plan: Plan,
    private readonly afterEvent: () => void,
  ) {
    const { streams, activation } = plan;
    this.mode = activation ? "off" : "on";
    this.arrivals = streams.map(({ gap }) => gap);
    this.lines = streams.map(() => new Line());
    this.inService = streams.map(() => 0);
    this.arrivalOrder = [...streams.keys()].sort((a, b) => streams[b].gap - streams[a].gap);
  }

  get phase(): CyclePhase {
    return this.serving > 0 ? "busy" : this.waiting > 0 ? "accumulating" : "empty";
  }

  /** When the last of the services in progress ends. */
  get lastEnd(): number {
    return this.services.at(-1)?.end ?? this.now;
  }

  /** When the oldest waiting customer arrived, or Infinity. */
  get oldest(): number {
    return this.lines.reduce((least, line) => Math.min(least, line.oldest), Infinity);
  }

  /** Between two instants: a few numbers of the state, which are quick to compare. */
  outline(): string {
    const { now, plan } = this;
    const times = [...this.arrivals, this.ready, this.oldest, this.lastEnd].map((time) => time - now);
    return [this.mode, this.trigger, this.waiting, this.serving, now % (plan.clock ?? 1), times].join();
  }

  /** The rest of what the future depends on. */
  details(): string {
    this.effort += this.waiting + this.serving;
    const waiting = this.lines.map((line) =>
      line
        .all()
        .map(({ arrival }) => this.now - arrival)
        .join(),
    );
    const running = this.services.map(({ end, customers }) => [end - this.now, customers.map((one) => one.class)]);
    return `${waiting.join(";")} ${running.join(";")}`;
  }

  /** Moves to the next instant at which something may happen, and carries out its events in their order. */
  step(): void {
    const { plan, services, lines } = this;
    this.passTo(this.nextInstant());
    this.stage = "events";
    while (services[0]?.end === this.now) this.endService();
    if (this.ready === this.now) {
      this.enter(this.mode === "setup" ? "on" : "off");
      this.completeEvent();
    }
    for (const index of this.arrivalOrder)
      while (lines[index].oldest + plan.streams[index].patience === this.now) this.renege(index);
    for (const index of this.arrivalOrder) if (this.arrivals[index] === this.now) this.arrive(index);
    this.stage = "timers";
    this.completeEvent();
    if (plan.clock === undefined || this.now % plan.clock !== 0) return;
    this.stage = "tick";
    this.completeEvent();
  }

  private nextInstant(): number {
    const { now, oldest, plan } = this;
    const { activation, batch, clock, streams } = plan;
    const times = [
      ...this.arrivals,
      ...this.lines.map((line, index) => line.oldest + streams[index].patience),
      this.services[0]?.end ?? Infinity,
      this.ready,
      oldest + (activation?.t ?? Infinity),
      oldest + (batch?.timeout ?? Infinity),
      clock !== undefined && this.canStart() ? now + clock - (now % clock) : Infinity,
    ];
    this.effort += streams.length;
    return times.reduce((least, time) => (time > now && time < least ? time : least), Infinity);
  }

  private passTo(time: number): void {
    const { listener, waiting, serving, phase, plan } = this;
    const [duration, busy] = [time - this.now, this.services.length];
    if (listener) {
      const counts = (own: number | undefined, inLine: number, served: number): void => {
        listener("queue", inLine, { class: own }, duration);
        listener("serving", served, { class: own }, duration);
        listener("system", inLine + served, { class: own, phase }, duration);
      };
      counts(undefined, waiting, serving);
      for (const [index, line] of this.lines.entries()) counts(index, line.length, this.inService[index]);
      listener("busyServers", busy, {}, duration);
      listener("asleep", Number(plan.activation ? this.mode === "off" : phase === "empty"), {}, duration);
      listener("work", this.work, {}, duration, busy * duration);
    }
    this.work -= busy * duration;
    this.now = time;
  }

  private endService(): void {
    for (const customer of (this.services.shift() as Service).customers) {
      this.serving--;
      this.inService[customer.class]--;
      this.listener?.("interdeparture", this.now - this.lastDeparture);
      this.lastDeparture = this.now;
    }
    this.completeEvent();
  }

  private renege(index: number): void {
    this.lines[index].takeFirst();
    this.waiting--;
    this.work -= this.plan.services[index];
    this.listener?.("reneged", 1, { class: index });
    this.completeEvent();
  }

  private arrive(index: number): void {
    const { plan, now, phase } = this;
    const { gap, size } = plan.streams[index];
    const [group, marks] = [{ toStart: size, end: now }, { class: index }];
    this.arrivals[index] += gap;
    for (let member = 0; member < size; member++) {
      // A batch server, and one that is not on, decide only after the last member.
      if (member > 0 && !plan.batch && this.mode === "on") this.startServices();
      const startsAtOnce = this.mode === "on" && plan.clock === undefined && this.services.length < plan.servers;
      const isRefused = this.work >= plan.workLimit || (this.waiting >= plan.capacity && !startsAtOnce);
      this.listener?.("interarrival", now - this.lastArrival);
      this.listener?.("found", this.waiting + this.serving, marks);
      this.listener?.("workFound", this.work, marks);
      this.listener?.("refused", Number(isRefused), marks);
      this.lastArrival = now;
      this.effort++;
      if (isRefused) continue;
      this.lines[index].add({ number: this.admitted++, class: index, arrival: now, phase, group });
      this.waiting++;
      this.work += plan.batch ? 0 : plan.services[index];
    }
    this.completeEvent();
  }

  private completeEvent(): void {
    const { activation } = this.plan;
    if (activation && this.mode === "off" && this.waiting > 0) {
      const isDue = this.waiting >= activation.n || this.work >= activation.work || this.hasRunOut(activation.t);
      if (isDue) {
        this.trigger = this.waiting >= activation.n ? "n" : this.work >= activation.work ? "work" : "t";
        this.accumulated = this.waiting;
        this.enter(activation.setup > 0 ? "setup" : "on", activation.setup);
      }
    }
    this.startServices();
    if (activation && this.mode === "on" && this.phase === "empty")
      this.enter(activation.shutdown > 0 ? "shutdown" : "off", activation.shutdown);
    this.effort++;
    this.afterEvent();
  }

  private enter(mode: DeterministicPath["mode"], duration = 0): void {
    this.mode = mode;
    this.ready = duration > 0 ? this.now + duration : Infinity;
  }

  private hasRunOut(timer: number): boolean {
    const deadline = this.oldest + timer;
    return deadline < this.now || (deadline === this.now && this.stage !== "events");
  }

  /** Whether a service can start, but for the clock. */
  private canStart(): boolean {
    const { servers, batch } = this.plan;
    if (this.mode !== "on" || this.waiting === 0 || this.services.length >= servers) return false;
    return !batch || this.waiting >= batch.threshold || this.hasRunOut(batch.timeout);
  }

  private startServices(): void {
    const { plan, now, services, trigger } = this;
    while ((plan.clock === undefined || this.stage === "tick") && this.canStart()) {
      const customers = Array.from({ length: Math.min(this.waiting, plan.batch?.max ?? 1) }, () => this.takeNext());
      const end = now + plan.services[plan.batch ? customers.length : customers[0].class];
      const place = services.findLastIndex((other) => other.end <= end) + 1;
      this.effort += (services.length - place) / 16;
      services.splice(place, 0, { end, customers });
      this.listener?.("batchSize", customers.length);
      for (const { class: index, arrival, phase, group } of customers) {
        this.serving++;
        this.inService[index]++;
        this.listener?.("wait", now - arrival, { class: index, phase, trigger });
        this.listener?.("delay", end - arrival, { class: index, phase, trigger });
        this.listener?.("slowdown", (end - arrival) / (end - now), { class: index });
        group.end = Math.max(group.end, end);
        if (--group.toStart === 0) this.listener?.("batchDelay", group.end - arrival);
      }
    }
  }

  private takeNext(): Customer {
    const { discipline } = this.plan;
    const lines = this.lines.filter((line) => line.length > 0);
    this.waiting--;
    if (discipline === "lifo") return lines.reduce((a, b) => (a.last.number > b.last.number ? a : b)).takeLast();
    const line =
      discipline === "priority" ? lines[0] : lines.reduce((a, b) => (a.first.number < b.first.number ? a : b));
    return line.takeFirst();
  }
}
