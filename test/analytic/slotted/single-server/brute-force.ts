/** The slot rules taken literally: every state of a small system, every order of every slot's arrivals. */

export type Chances<T> = readonly (readonly [T, number])[];

export interface SmallSystem {
  /** A count for each class. */
  readonly arrivals: Chances<readonly number[]>;
  readonly time: Chances<number>;
  readonly capacity: number;
  readonly discipline: "fifo" | "lifo" | "random" | "priority" | "reservation";
  readonly reservations?: number;
  readonly activation?: { n?: number; t?: number; setup?: Chances<number>; shutdown?: Chances<number> };
}

/** In the queue, a is a customer of the first class, A the tagged one of that class, and | a reservation. */
type State = readonly [queue: string, mode: "off" | "shutdown" | "setup" | "serving", left: number, age: number];
type Step = { state: State; chance: number; accumulated?: number };
type Laws = Map<string, number[]>;

const AT_ONCE: Chances<number> = [[0, 1]];
const customers = (queue: string): number => queue.replaceAll("|", "").length;
const isTagged = (queue: string): boolean => /[A-Z]/.test(queue);
const phaseOf = ([queue, mode]: State): string =>
  mode === "serving" ? "busy" : customers(queue) ? "accumulating" : "empty";

function orders(counts: readonly number[]): [string, number][] {
  const size = counts.reduce((a, b) => a + b);
  if (size === 0) return [["", 1]];
  return counts.flatMap((count, c) =>
    count === 0
      ? []
      : orders(counts.with(c, count - 1)).map(([rest, p]): [string, number] => ["abc"[c] + rest, (p * count) / size]),
  );
}

function join({ discipline }: SmallSystem, queue: string, accepted: string): string {
  const byPriority = (letters: string): string[] =>
    [...letters].sort((a, b) => a.toLowerCase().localeCompare(b.toLowerCase()));
  if (discipline === "priority") return byPriority(queue + accepted).join("");
  if (discipline === "random") return [...(queue + accepted)].sort().join("");
  if (discipline !== "reservation") return queue + accepted;
  return byPriority(accepted).reduce(
    (queue, one) => (/a/i.test(one) ? `${queue.replace("|", one)}|` : queue + one),
    queue,
  );
}

/** All that happens at a boundary once the arrivals have joined. */
function atBoundary(system: SmallSystem, state: State): Step[] {
  const [queue, mode, left, age] = state;
  const { n = Infinity, t = Infinity, setup = AT_ONCE, shutdown = AT_ONCE } = system.activation ?? { n: 1 };
  const draw = (slots: Chances<number>, next: (slots: number) => State): Step[] =>
    slots.flatMap(([value, p]) =>
      atBoundary(system, next(value)).map((step) => ({ ...step, chance: p * step.chance })),
    );
  if (left > 0) return [{ state, chance: 1 }];
  if (mode === "shutdown" || mode === "off") {
    const switchesOn = customers(queue) >= n || (customers(queue) > 0 && age >= t);
    if (!switchesOn) return [{ state: [queue, "off", 0, age], chance: 1 }];
    return draw(setup, (slots) => [queue, "setup", slots, 0]).map((step) => ({
      ...step,
      accumulated: customers(queue),
    }));
  }
  if (customers(queue) === 0) return draw(shutdown, (slots) => [queue, "shutdown", slots, 0]);
  const places = [...queue].flatMap((one, i) => (one === "|" ? [] : [i]));
  const chosen =
    system.discipline === "random" ? places : [places[system.discipline === "lifo" ? places.length - 1 : 0]];
  return chosen.flatMap((i) =>
    draw(
      system.time.map(([slots, p]) => [slots, p / chosen.length]),
      (slots) => [queue.slice(0, i) + queue.slice(i + 1), "serving", slots, 0],
    ),
  );
}

function endSlot(system: SmallSystem, [queue, mode, left, age]: State, accepted: string): Step[] {
  const timed = (mode === "off" || mode === "shutdown") && customers(queue) > 0;
  const older = timed ? Math.min(age + 1, system.activation?.t ?? 0) : 0;
  return atBoundary(system, [join(system, queue, accepted), mode, Math.max(0, left - 1), older]);
}

class EnumeratedChain {
  private readonly slots: [string, number][];
  private readonly known = new Map<string, { key: string; chance: number; accumulated?: number }[]>();

  constructor(private readonly system: SmallSystem) {
    this.slots = system.arrivals.flatMap(([counts, p]) =>
      orders(counts).map(([order, q]): [string, number] => [order, p * q]),
    );
  }

  offers([queue]: State): { accepted: string; lost: string; chance: number }[] {
    const free = this.system.capacity - customers(queue);
    return this.slots.map(([order, chance]) => ({ accepted: order.slice(0, free), lost: order.slice(free), chance }));
  }

  moves(key: string): { key: string; chance: number; accumulated?: number }[] {
    const moves =
      this.known.get(key) ??
      this.offers(JSON.parse(key)).flatMap(({ accepted, chance }) =>
        endSlot(this.system, JSON.parse(key), accepted).map((step) => ({
          ...step,
          key: JSON.stringify(step.state),
          chance: chance * step.chance,
        })),
      );
    this.known.set(key, moves);
    return moves;
  }

  step(law: Map<string, number>): Map<string, number> {
    const next = new Map<string, number>();
    for (const [from, mass] of law)
      for (const { key, chance } of this.moves(from)) next.set(key, (next.get(key) ?? 0) + mass * chance);
    return next;
  }

  /** The law of the slots until `ended` holds. */
  timeUntil(start: Map<string, number>, ended: (key: string) => boolean): number[] {
    const masses: number[] = [];
    for (let law = new Map(start); [...law.values()].some((mass) => mass > 1e-16); law = this.step(law)) {
      const over = [...law].filter(([key]) => ended(key));
      masses.push(over.reduce((sum, [, mass]) => sum + mass, 0));
      for (const [key] of over) law.delete(key);
    }
    return masses;
  }
}

function record(laws: Laws, name: string, value: number, mass: number): void {
  const law = laws.get(name) ?? [];
  while (law.length <= value) law.push(0);
  law[value] += mass;
  laws.set(name, law);
}

/** Laws by the name of their quantity, not scaled to 1. `loss` and `asleep` are laws on 0 and 1. Classes are a, b, c. */
export function bruteForce(system: SmallSystem): Laws {
  const chain = new EnumeratedChain(system);
  const reservations = "|".repeat(system.reservations ?? 0);
  let steady = new Map([[JSON.stringify([reservations, "off", 0, 0]), 1]]);
  for (let change = 1; change > 1e-14; ) {
    const next = chain.step(steady);
    change = Math.max(...[...next].map(([key, mass]) => Math.abs(mass - (steady.get(key) ?? 0))));
    steady = next;
  }
  const laws: Laws = new Map();
  const starts = new Map<string, Map<string, number>>();
  const begin = (name: string, key: string, mass: number): void => {
    const start = starts.get(name) ?? new Map<string, number>();
    starts.set(name, start.set(key, (start.get(key) ?? 0) + mass));
  };
  for (const [key, mass] of steady) {
    const state: State = JSON.parse(key);
    const phase = phaseOf(state);
    for (const name of ["system", `system[${phase}]`])
      record(laws, name, customers(state[0]) + Number(phase === "busy"), mass);
    record(laws, "queue", customers(state[0]), mass);
    record(laws, "asleep", Number(state[1] === "off"), mass);
    for (const move of chain.moves(key)) {
      const next = phaseOf(JSON.parse(move.key));
      if (move.accumulated) record(laws, "accumulated", move.accumulated, mass * move.chance);
      if (phase === "empty" && next !== "empty") begin("accumulatingPeriod", move.key, mass * move.chance);
      if (phase !== "busy" && next === "busy") begin("busyPeriod", move.key, mass * move.chance);
      if (phase === "busy" && next === "empty") begin("cycle", move.key, mass * move.chance);
    }
    for (const { accepted, lost, chance } of chain.offers(state)) {
      for (const [i, one] of [...(accepted + lost)].entries())
        for (const name of ["loss", `loss[${one}]`]) record(laws, name, Number(i >= accepted.length), mass * chance);
      for (const [i, one] of [...accepted].entries())
        for (const step of endSlot(system, state, accepted.slice(0, i) + one.toUpperCase() + accepted.slice(i + 1)))
          for (const name of ["wait", `wait[${one}]`, `wait[${phase}]`])
            begin(name, JSON.stringify(step.state), mass * chance * step.chance);
    }
  }
  const inPhase = (phase: string) => (key: string) => phaseOf(JSON.parse(key)) === phase;
  for (const [name, start] of starts) {
    if (name === "cycle") laws.set(name, cycleLength(chain, start));
    else if (name === "busyPeriod") laws.set(name, chain.timeUntil(start, inPhase("empty")));
    else
      laws.set(name, chain.timeUntil(start, name === "accumulatingPeriod" ? inPhase("busy") : (key) => !isTagged(key)));
  }
  return laws;
}

/** A cycle ends with a step from a busy state to an empty one. */
function cycleLength(chain: EnumeratedChain, start: Map<string, number>): number[] {
  const masses = [0];
  const phases = new Map<string, string>();
  const phase = (key: string): string =>
    phases.get(key) ?? (phases.set(key, phaseOf(JSON.parse(key))).get(key) as string);
  for (let law = start; [...law.values()].some((mass) => mass > 1e-16); ) {
    const next = new Map<string, number>();
    let ended = 0;
    for (const [from, mass] of law)
      for (const { key, chance } of chain.moves(from)) {
        if (phase(from) === "busy" && phase(key) === "empty") ended += mass * chance;
        else next.set(key, (next.get(key) ?? 0) + mass * chance);
      }
    masses.push(ended);
    law = next;
  }
  return masses;
}
