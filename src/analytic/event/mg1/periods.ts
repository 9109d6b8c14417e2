/** The interdeparture time of M/G/1, and the busy period of M/D/1. */
import { add, type Complex, complex, div, ONE } from "../../../numerics/complex.js";
import { total } from "../../../numerics/pmf/index.js";
import { poissonMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { mixtureLaw, tailLaw } from "../../shared/laws.js";
import { rounded } from "../../shared/values.js";
import type { Law } from "../../solver.js";
import { invertedLaw } from "../shared/inversion.js";
import type { RandomTime } from "../shared/random-time.js";

/** A service, after an idle period if the last customer left nobody behind. */
export function interdepartureLaw(rate: number, service: RandomTime, limit: WorkLimit): Law {
  const load = rate * service.mean;
  const tail = (s: Complex): Complex => div(ONE, add(s, complex(rate)));
  const idle = { tail, cost: 50, decay: rate, atoms: [], floor: service.floor, mean: 1 / rate, variance: rate ** -2 };
  return mixtureLaw([
    [load, service.law()],
    [1 - load, invertedLaw(idle, limit, service)],
  ]);
}

/** The number of customers served in a busy period of M/D/1, which has Borel's distribution. */
export function borelLaw(load: number, limit: WorkLimit): Law {
  const decay = load - 1 - Math.log(load);
  const massAt = (k: number): number => (k >= 1 && Number.isInteger(k) ? poissonMass(k - 1, k * load) / k : 0);
  const sum = (from: number, length: number): number => {
    limit.spend(200 * length, "summing the busy period's law");
    return total(Float64Array.from({ length }, (_, k) => massAt(from + k)));
  };
  return tailLaw({
    min: 1,
    mean: () => rounded(1 / (1 - load)),
    variance: () => rounded(load / (1 - load) ** 3),
    mass: (x) => rounded(massAt(x)),
    tail: (x) =>
      x * decay < 5
        ? { value: 1 - sum(1, Math.floor(x)), error: 1e-14 }
        : rounded(sum(Math.floor(x) + 1, Math.ceil(30 / decay)), 1e-11),
  });
}
