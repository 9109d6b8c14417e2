/** Every measure that the general solver gives, from the steady state. */
import { distribution } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { addScaled } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { CyclePhase, Quantity, Scalar } from "../../../scenario/measures/measure.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { finestAffordable, type ToleranceBudgets } from "../../shared/accuracy.js";
import { pmfLaw } from "../../shared/laws.js";
import { ratio, rounded, weightedSum, ZERO } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { countsByPhase } from "../arrivals/source.js";
import { admissionRates, markedArrivals } from "./admission.js";
import { lawOfShares, slotMarginals } from "./marginals.js";
import { highestClassesChain, highestClassesRate } from "./priority.js";
import { type SolvedChain, solveModelChain, withErrorBound } from "./steady-state.js";
import { type CustomersByTime, fifoDelays, fifoWaits } from "./tagged.js";

/** Some of the customers. `ownClass` is absent where a class is like all the rest, being drawn by shares. */
interface CustomerSelection {
  readonly ownClass?: number;
  readonly phase?: CyclePhase;
}

/** Under fifo: each round of the longest service frees every server once, and the first round began a slot earlier. */
function longestWait({ queue: { capacity = Infinity }, server }: SlottedModel, longestService: number): number {
  if (server.availability || server.activation) return Infinity;
  return Math.ceil(capacity / server.count) * longestService - 1;
}

/** The answers themselves. Whether they hold under the model's discipline is the caller's concern. */
export class GeneralMeasures {
  private readonly solved: () => SolvedChain;
  /** Under priority: the answers for so many of the highest classes together. */
  readonly highestClasses = lazyBy(
    (count: number): GeneralMeasures =>
      highestClassesRate(this.model, count) >= highestClassesRate(this.model, Infinity)
        ? this
        : new GeneralMeasures(this.model, this.budgets, this.limit, () =>
            highestClassesChain(this.model, this.solved(), count, this.limit),
          ),
  );
  private readonly marginals = lazy(() => slotMarginals(this.solved(), this.limit));
  private readonly marking = lazyBy((ownClass: number | undefined) =>
    markedArrivals(this.solved(), this.model.arrivals, ownClass, this.limit),
  );
  private readonly flows = lazyBy(
    (selection: CustomerSelection) => this.follow(selection),
    ({ ownClass, phase }) => `${ownClass} ${phase}`,
  );

  constructor(
    private readonly model: SlottedModel,
    private readonly budgets: ToleranceBudgets,
    private readonly limit: WorkLimit,
    solved = (): SolvedChain =>
      finestAffordable(budgets, limit, (tolerance, share) => solveModelChain(model, tolerance, share)),
  ) {
    this.solved = lazy(solved);
  }

  contents(name: "system" | "queue" | "serving", phase?: CyclePhase): Law {
    const solved = this.solved();
    const served = solved.service.servers * solved.service.largest;
    const most = { system: solved.capacity + served, queue: solved.capacity, serving: served }[name];
    const shares = phase ? this.marginals().byPhase[phase] : this.marginals()[name];
    return lawOfShares(solved, shares, phase && phase !== "empty" ? 1 : 0, phase === "empty" ? 0 : most);
  }

  time({ name, phase, class: index }: Quantity): Law {
    const solved = this.solved();
    const { masses, dropped } = this.flows({ ownClass: this.ownClass(index), phase })[
      name === "wait" ? "wait" : "delay"
    ];
    const mass = total(masses);
    if (mass === 0) throw new Unsolved("no such customer is accepted in the long run");
    const unseen = dropped + (solved.misplaced + solved.beyond) * solved.source.moves.length;
    const service = distribution(specAt(this.model.server.time, { n: 1 }));
    return pmfLaw(
      masses.map((flow) => flow / mass),
      {
        min: name === "wait" ? 0 : service.min,
        max: longestWait(this.model, service.max) + (name === "wait" ? 0 : service.max),
        relativeError: 2 * solved.relativeError,
        absoluteError: unseen / mass,
      },
    );
  }

  /** By Little's law, which holds in every order. */
  meanTime(name: "wait" | "delay"): Value {
    return ratio(this.contents(name === "wait" ? "queue" : "system").mean(), this.throughput());
  }

  /** Under priority: by Little's law for the classes down to this one, less those above it. */
  classMeanTime(name: "wait" | "delay", index: number): Value {
    const [higher, own] = [index, index + 1].map((count) => highestClassesRate(this.model, count));
    if (own === higher) throw new Unsolved("no such customer arrives");
    const present = (count: number): Value =>
      this.highestClasses(count)
        .contents(name === "wait" ? "queue" : "system")
        .mean();
    return weightedSum([
      [1 / (own - higher), present(index + 1)],
      [-1 / (own - higher), higher > 0 ? present(index) : ZERO],
    ]);
  }

  batchSize(): Law {
    return lawOfShares(this.solved(), this.marginals().completions, 0, this.solved().service.largest);
  }

  accumulated(): Law {
    const solved = this.solved();
    return lawOfShares(solved, solved.vacation?.accumulated ?? this.firstArrivals(), 1, solved.capacity);
  }

  /** The mean slots of one cycle that have this phase, or of the whole cycle. */
  meanPeriod(phase?: CyclePhase): Value {
    const cycles = total(this.firstArrivals());
    if (cycles === 0) throw new Unsolved("the system never empties in the long run");
    const { vacation, service } = this.solved();
    if (phase === "accumulating" && !vacation && service.largest === 1 && service.startProbability[0] === 0)
      return ZERO;
    const share = phase ? withErrorBound(this.solved(), total(this.marginals().byPhase[phase])) : rounded(1);
    return ratio(share, withErrorBound(this.solved(), cycles));
  }

  loss({ class: index }: Scalar): Value {
    if (this.model.queue.capacity === undefined) return ZERO;
    const { accepted, rejected } = this.admission(this.ownClass(index));
    if (accepted + rejected === 0) throw new Unsolved("no such customer arrives");
    return ratio(this.perSlot(rejected), this.perSlot(accepted + rejected));
  }

  throughput(): Value {
    return this.model.queue.capacity === undefined
      ? rounded(this.solved().rate)
      : this.perSlot(this.admission().accepted);
  }

  utilisation(): Value {
    return withErrorBound(this.solved(), this.marginals().occupied / this.model.server.count);
  }

  answeredWithin(slots: number): Value {
    const { masses, dropped } = this.flows({}).wait;
    const { value, error } = this.perSlot(total(masses.subarray(0, Math.max(0, Math.floor(slots) + 1))));
    return ratio({ value, error: error + dropped }, rounded(this.solved().rate));
  }

  asleep(): Value {
    const solved = this.solved();
    const { vacation, modes } = solved;
    if (!vacation || !modes) return withErrorBound(solved, this.marginals().system[0]);
    const off = vacation.visits.flatMap((byMode) => [...byMode].filter(([mode]) => modes.list[mode].kind === "off"));
    return withErrorBound(solved, total(off.map(([, shares]) => total(shares))));
  }

  batchRate(): Value {
    return withErrorBound(this.solved(), total(this.marginals().completions), this.model.server.count);
  }

  private perSlot(customers: number): Value {
    return withErrorBound(this.solved(), customers, this.solved().source.moves.length);
  }

  private admission(ownClass?: number): ReturnType<typeof admissionRates> {
    return admissionRates(this.solved(), this.marginals(), this.marking(ownClass));
  }

  private ownClass(index: number | undefined): number | undefined {
    const shares = this.model.classes?.shares;
    if (index !== undefined && shares?.[index] === 0) throw new Unsolved("no such customer arrives");
    return shares ? undefined : index;
  }

  /** By the number accepted: the slots that bring customers to an empty system, per slot. There is one in each cycle. */
  private firstArrivals(): Float64Array {
    const { source, capacity } = this.solved();
    const counts = new Float64Array(source.moves.length);
    for (const [phase, law] of countsByPhase(source).entries()) addScaled(counts, law, this.marginals().empty[phase]);
    counts[0] = 0;
    return capacity < counts.length
      ? counts.slice(0, capacity + 1).fill(total(counts.subarray(capacity)), capacity)
      : counts;
  }

  private follow({ ownClass, phase }: CustomerSelection): { wait: CustomersByTime; delay: CustomersByTime } {
    const solved = this.solved();
    const marking = this.marking(ownClass);
    return finestAffordable(
      this.budgets.filter(([tolerance]) => tolerance >= solved.tolerance),
      this.limit,
      (tolerance, share) => {
        const wait = fifoWaits(solved, marking, phase, tolerance, share);
        return { wait, delay: fifoDelays(solved, wait, tolerance, share) };
      },
    );
  }
}
