import type { CyclePhase, Quantity } from "../../../scenario/measures/measure.js";
import { NumberColumn } from "../../collections/column.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStationView } from "../station-view.js";

const PHASES: readonly CyclePhase[] = ["empty", "accumulating", "busy"];

interface Selection {
  readonly class?: number;
  readonly phase?: CyclePhase;
}

/** Follows the phase of the cycle, so that a customer can be sorted by the phase of the slot in which it arrives. */
export class ArrivalPhases extends SlottedObserver {
  /** The phase of the latest slot, as an index into `PHASES`. */
  current = 0;

  override held({ waiting, serving }: SlottedStationView): void {
    this.current = serving > 0 ? 2 : +(waiting > 0);
  }
}

/** Sorts customers by class and by the phase of their arrival slot, so that a meter finds its recorders in one look. */
export class CustomerCategories {
  private readonly classes: number;
  private readonly phases: ArrivalPhases;
  private readonly ofCustomer = new NumberColumn();

  constructor(classes: number, phases: ArrivalPhases) {
    this.classes = classes;
    this.phases = phases;
  }

  /** For each category, what `make` gives for the `selections` that include it. */
  table<S extends Selection, T>(selections: readonly S[], make: (selection: S) => T): T[][] {
    return Array.from({ length: this.classes }, (_, classIndex) =>
      PHASES.map((phase) =>
        selections
          .filter((chosen) => (chosen.class ?? classIndex) === classIndex && (chosen.phase ?? phase) === phase)
          .map(make),
      ),
    ).flat();
  }

  /** For each category, the recorders of those `quantities` that have this `name` and include it. */
  recordersOf(name: string, quantities: readonly Quantity[], recorders: Recorders): Recorder[][] {
    const named = quantities.filter((quantity) => quantity.name === name);
    return this.table(named, (quantity) => recorders.recorder(quantity));
  }

  /** The category of a customer who arrives now. */
  ofArrival(classIndex: number): number {
    return classIndex * PHASES.length + this.phases.current;
  }

  assign(customer: number, classIndex: number): void {
    this.ofCustomer.set(customer, this.ofArrival(classIndex));
  }

  of(customer: number): number {
    return this.ofCustomer.get(customer) | 0;
  }
}
