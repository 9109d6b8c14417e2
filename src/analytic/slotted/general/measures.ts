/** The measures that the general solver reads from the steady state, and the disciplines under which each holds. */

import { distribution } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { capped, mix, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { CyclePhase, Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { common } from "../../../scenario/model/classes.js";
import { DISCIPLINES } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { finestAffordable, type ToleranceBudgets } from "../../shared/accuracy.js";
import { EXACT_ZERO, ratio, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { countsByPhase } from "../arrivals/source.js";
import { NO_ARRIVALS } from "../class-times.js";
import { admissionRates, markedArrivals } from "./admission.js";
import { lawOfShares, slotMarginals } from "./marginals.js";
import { highestClassesChain, highestClassesRate, isPlainPriority } from "./priority.js";
import { type SolvedChain, solveModelChain } from "./steady-state.js";
import { fifoDelays, fifoWaits } from "./tagged.js";

/** Above that of any special solver. */
const COST = 1e15;

const PERIODS = new Map<string, CyclePhase | undefined>([
  ["emptyPeriod", "empty"],
  ["accumulatingPeriod", "accumulating"],
  ["busyPeriod", "busy"],
  ["cycle", undefined],
]);

export function generalSolution(model: SlottedModel, budgets: ToleranceBudgets, limit: WorkLimit): Solution {
  const solve = (): SolvedChain =>
    finestAffordable(budgets, limit, (tolerance, budget) => solveModelChain(model, tolerance, budget));
  return new Measures(model, lazy(solve), budgets, limit);
}

function whyNot({ name }: Quantity, model: SlottedModel): string | undefined {
  if (PERIODS.has(name)) return "with these features, only the means of the periods are solved";
  if (name === "sessionDelay")
    return "the delay of a session is solved only for one server with unlimited capacity, without batches or activation";
  if (!isTime(name) || isFifo(model)) return undefined;
  if (isPlainPriority(model))
    return "under priority with these features, only the highest class has an exact law, and the others a mean";
  const setting = model.server.batch ? "for batches" : `under ${model.queue.discipline}`;
  return `${setting} with these features, only the numbers of customers and the overall mean waits are solved`;
}

/** Whether a customer waits for those who came earlier, and for nobody else. */
function isFifo({ queue, server, classes }: SlottedModel): boolean {
  const hasOneClass = queue.discipline === "priority" && classes?.names.length === 1;
  return !server.batch && (queue.discipline === "fifo" || hasOneClass || queue.capacity === 1);
}

function isTime(name: string): name is "wait" | "delay" {
  return name === "wait" || name === "delay";
}

/** Under FIFO. Each span of the longest service time frees every server, and the first span began a slot earlier. */
function longestWait({ queue: { capacity = Infinity }, server }: SlottedModel, longestService: number): number {
  if (server.availability || server.activation) return Infinity;
  return Math.ceil(capacity / server.count) * longestService - 1;
}

class Measures implements Solution {
  readonly cost = COST;
  readonly whyNot = (quantity: Quantity): string | undefined => whyNot(quantity, this.model);
  private readonly marginals = lazy(() => slotMarginals(this.solved(), this.limit));
  private readonly marked = lazyBy((ownClass?: number) =>
    markedArrivals(this.solved(), this.model.arrivals, ownClass, this.limit),
  );
  /** Under priority: the measures of so many of the highest classes together. */
  private readonly highestClasses = lazyBy((count: number): Measures => {
    const { model, solved, budgets, limit } = this;
    if (highestClassesRate(model, count) >= highestClassesRate(model, Infinity)) return this;
    const solve = (): SolvedChain => highestClassesChain(model, solved(), count, limit);
    return new Measures(model, lazy(solve), budgets, limit);
  });
  /** The waits and delays under FIFO of the customers of one class who arrive in one phase of the cycle, or of all. */
  private readonly times = lazyBy(([ownClass, phase]: [ownClass?: number, phase?: CyclePhase]) => {
    const [solved, marked] = [this.solved(), this.marked(ownClass)];
    const budgets = this.budgets.filter(([tolerance]) => tolerance >= solved.tolerance);
    return finestAffordable(budgets, this.limit, (tolerance, budget) => {
      const wait = fifoWaits(solved, marked, phase, tolerance, budget);
      return { wait, delay: fifoDelays(solved, wait, tolerance, budget) };
    });
  }, JSON.stringify);

  constructor(
    private readonly model: SlottedModel,
    private readonly solved: () => SolvedChain,
    private readonly budgets: ToleranceBudgets,
    private readonly limit: WorkLimit,
  ) {}

  law({ name, phase, class: index }: Quantity): Law | undefined {
    const { model, solved } = this;
    if (name === "system" || name === "queue" || name === "serving") return this.countLaw(name, phase);
    if (name === "batchSize") return this.batchSize();
    if (name === "accumulated" && !model.server.batch)
      return lawOfShares(solved(), solved().vacation?.accumulated ?? this.firstArrivals(), 1, solved().capacity);
    if (!isTime(name)) return undefined;
    if (isFifo(model)) return this.timeLaw(name, phase, index);
    const isHighest = isPlainPriority(model) && index === 0 && highestClassesRate(model, 1) > 0;
    return isHighest ? this.highestClasses(1).timeLaw(name, phase) : undefined;
  }

  /** Mean waits and delays come from Little's law, which holds under every discipline. */
  moment({ name, phase, class: index }: Quantity, which: "mean" | "variance"): Value | undefined {
    if (which !== "mean") return undefined;
    const { model } = this;
    if (PERIODS.has(name)) return this.meanPeriod(PERIODS.get(name));
    if (!isTime(name) || phase) return undefined;
    const present = (of: Measures): Value => of.countLaw(name === "wait" ? "queue" : "system").mean();
    if (index === undefined || (!DISCIPLINES[model.queue.discipline].usesClasses && model.classes?.shares?.[index]))
      return ratio(present(this), this.throughput());
    if (!isPlainPriority(model)) return undefined;
    // The customers of a class are those of all classes down to it, less those of the classes above it.
    const [higher, own] = [index, index + 1].map((count) => highestClassesRate(model, count));
    if (own === higher) throw new Unsolved(NO_ARRIVALS);
    return weightedSum([
      [1 / (own - higher), present(this.highestClasses(index + 1))],
      [-1 / (own - higher), higher > 0 ? present(this.highestClasses(index)) : EXACT_ZERO],
    ]);
  }

  scalar({ name, class: index, within = 0 }: Scalar): Value | undefined {
    const { count, batch } = this.model.server;
    if (name === "throughput") return this.throughput();
    if (name === "loss") return this.loss(index);
    if (name === "asleep") return this.share(this.slotsOff());
    if (name === "utilisation") return this.share(this.marginals().occupied / count);
    if (name === "batchRate") return this.share(total(this.marginals().completions), count);
    if (name === "fill") return weightedSum([[1 / (batch?.max ?? 1), this.batchSize().mean()]]);
    if (name !== "answeredWithin" || !isFifo(this.model)) return undefined;
    const { masses, dropped } = this.times([undefined, undefined]).wait;
    const { value, error } = this.perSlot(total(masses.subarray(0, Math.max(0, Math.floor(within) + 1))));
    return ratio({ value, error: error + dropped }, rounded(this.solved().rate));
  }

  private countLaw(name: "system" | "queue" | "serving", phase?: CyclePhase): Law {
    const solved = this.solved();
    const served = solved.service.servers * solved.service.largest;
    const most = { system: solved.capacity + served, queue: solved.capacity, serving: served }[name];
    const shares = phase ? this.marginals().byPhase[phase] : this.marginals()[name];
    return lawOfShares(solved, shares, phase && phase !== "empty" ? 1 : 0, phase === "empty" ? 0 : most);
  }

  private timeLaw(name: "wait" | "delay", phase?: CyclePhase, index?: number): Law {
    const { relativeError, misplaced, beyond, source } = this.solved();
    const { masses, dropped } = this.times([this.ownClass(index), phase])[name];
    if (total(masses) === 0) throw new Unsolved("no such customer is accepted in the long run");
    const unseen = dropped + (misplaced + beyond) * source.moves.length;
    const errors = { relativeError: 2 * relativeError, misplaced: unseen, beyond: 0 };
    const { min, max } = distribution(specAt(common(this.model.server.time), { n: 1 }));
    const longest = longestWait(this.model, max);
    return name === "wait" ? lawOfShares(errors, masses, 0, longest) : lawOfShares(errors, masses, min, longest + max);
  }

  private batchSize(): Law {
    return lawOfShares(this.solved(), this.marginals().completions, 0, this.solved().service.largest);
  }

  /** The mean number of slots of a cycle that are in this phase, or the mean length of the cycle. */
  private meanPeriod(phase?: CyclePhase): Value {
    const cycles = total(this.firstArrivals());
    if (cycles === 0) throw new Unsolved("the system never empties in the long run");
    const { vacation, service } = this.solved();
    const startsAtOnce = !vacation && service.largest === 1 && service.startProbability[0] === 0;
    if (phase === "accumulating" && startsAtOnce) return EXACT_ZERO;
    return ratio(phase ? this.share(total(this.marginals().byPhase[phase])) : rounded(1), this.share(cycles));
  }

  private loss(index?: number): Value {
    if (this.model.queue.capacity === undefined) return EXACT_ZERO;
    const { accepted, rejected } = admissionRates(this.solved(), this.marginals(), this.marked(this.ownClass(index)));
    if (accepted + rejected === 0) throw new Unsolved(NO_ARRIVALS);
    return ratio(this.perSlot(rejected), this.perSlot(accepted + rejected));
  }

  private throughput(): Value {
    if (this.model.queue.capacity === undefined) return rounded(this.solved().rate);
    return this.perSlot(admissionRates(this.solved(), this.marginals(), this.marked(undefined)).accepted);
  }

  /** The share of slots with the servers switched off or, without an activation rule, with nobody present. */
  private slotsOff(): number {
    const { vacation, modes } = this.solved();
    if (!vacation || !modes) return this.marginals().system[0];
    const off = vacation.visits.flatMap((byMode) => [...byMode].filter(([mode]) => modes.list[mode].kind === "off"));
    return total(off.map(([, shares]) => total(shares)));
  }

  /** A share of slots, or a mean over slots of something that is at most `largest`, with its error. */
  private share(value: number, largest = 1): Value {
    const { relativeError, misplaced, beyond } = this.solved();
    return rounded(value, relativeError, (misplaced + beyond) * largest);
  }

  private perSlot(customers: number): Value {
    return this.share(customers, this.solved().source.moves.length);
  }

  /** The class, or nothing where classes are drawn independently by shares, so that each fares like all customers. */
  private ownClass(index: number | undefined): number | undefined {
    const shares = this.model.classes?.shares;
    if (index !== undefined && shares?.[index] === 0) throw new Unsolved(NO_ARRIVALS);
    return shares ? undefined : index;
  }

  /** By the number accepted: the share of slots that bring customers to an empty system. Each cycle has one. */
  private firstArrivals(): Float64Array {
    const { source, capacity } = this.solved();
    return capped(mix(countsByPhase(source), this.marginals().empty).fill(0, 0, 1), capacity);
  }
}
