import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solveWith } from "../../../../src/analytic/index.js";
import { generalSolver } from "../../../../src/analytic/slotted/general/index.js";
import { activeSessions } from "../../../../src/analytic/slotted/sessions/active.js";
import { sessions } from "../../../../src/analytic/slotted/sessions/index.js";
import { total } from "../../../../src/numerics/pmf/index.js";
import {
  casesLike,
  exact,
  expectClose,
  geometric,
  poisson,
  type Scenario,
  sessionScenarios,
  slotted,
  twoStates,
} from "../multiserver/families.js";

const fading = { transitions: twoStates(0.15, 0.15), up: [1, 0] };
const fedBy = (type: object, availability: unknown = 1): Scenario => ({
  arrivals: { process: "sessions", types: [type] },
  server: { time: 1, availability },
});

/** Each mean by its closed form, against the sum of the tails of the inverted law. */
function expectMeansOfLaws(scenario: Scenario, keys: string[]): void {
  const model = slotted({ ...scenario, measures: keys.map((key) => `${key}.mean`), distributions: keys });
  const { measures, laws } = solveWith(sessions, model);
  expectClose(
    keys.map((key) => total(laws[key].table?.tails ?? [])),
    keys.map((key) => measures[`${key}.mean`].exact?.value ?? Number.NaN),
  );
}

describe("sessions and trains", () => {
  it.each(casesLike(/^sessions-(same|constant|two|markov)|^trains-(uniform|fig94|fig92-two)/))(
    "solves $id",
    ({ scenario, expect: truths }) => {
      const names = Object.keys(truths).filter((name) => !/active|lineCorrelation/.test(name));
      expectClose(
        exact(sessions, scenario, names),
        names.map((name) => truths[name]),
      );
    },
  );

  it("has laws whose means are the closed forms", () => {
    const check = (scenario: Scenario): void => expectMeansOfLaws(scenario, ["wait", "delay"]);
    fc.assert(fc.property(sessionScenarios, check), { seed: 1, numRuns: 16 });
    expectMeansOfLaws(fedBy({ starts: geometric(0.1), length: 2, bandwidth: 2 }, fading), ["system", "queue"]);
  });

  it("has session delays whose means are the closed forms", () => {
    const clustered = {
      starts: geometric(0.05),
      length: geometric(2, 1),
      bandwidth: { dist: "integers", min: 1, max: 3 },
    };
    expectMeansOfLaws(fedBy(clustered, 0.8), ["sessionDelay", "sessionDelay[length=40]"]);
    expectMeansOfLaws(fedBy({ starts: geometric(0.24), length: geometric(2, 1) }, fading), ["sessionDelay"]);
  });

  it("follows packets that take several slots", () => {
    const type = { starts: poisson(0.03), length: 2, bandwidth: { dist: "integers", min: 1, max: 2 } };
    const server = { time: { dist: "integers", min: 1, max: 3 }, availability: fading };
    const names = ["system.mean", "wait.variance", "P(wait=0)", "P(delay>30)"];
    expectClose(
      exact(sessions, { ...fedBy(type), server }, names),
      exact(generalSolver, { ...fedBy(type), server }, names),
    );
    // A session of one packet is that packet.
    const lone = { ...fedBy({ starts: geometric(0.15), length: 1 }), server };
    expectClose(
      exact(sessions, lone, ["sessionDelay.variance", "P(sessionDelay>30)"]),
      exact(generalSolver, lone, ["delay.variance", "P(delay>30)"]),
    );
  });

  it("resolves a tail of 1e-40", () => {
    // Sessions of one packet with geometric starts leave a geometric number in the system.
    expectClose(exact(sessions, fedBy({ starts: geometric(0.5), length: 1 }), ["P(system>132)"]), [2 ** -133], 1e-6);
  });

  it("gives the means of very long sessions, and says why it has no laws", () => {
    const model = slotted(fedBy({ starts: poisson(4e-7), length: geometric(1e6, 1) }));
    const { measures } = solveWith(sessions, model);
    // For such trains on a server that is always up, equation (8.12) leaves load + load² (length - 1/2) / (1 - load).
    expectClose([measures["system.mean"].exact?.value ?? 0], [0.4 + (0.16 * (1e6 - 0.5)) / 0.6]);
    expect(measures["delay.p99"].reason).toMatch(/too long/);
  });

  it("spends little work on a distribution that nobody named", () => {
    const { measures } = solveWith(sessions, slotted(fedBy({ starts: poisson(1e-4), length: geometric(4000, 1) })));
    expect(measures["delay.p99"].reason).toMatch(/name it in `measures`/);
  });

  it("counts active sessions at any server", () => {
    // One session may start per slot and lasts three: binomial.
    const scenario = { ...fedBy({ starts: { dist: "bernoulli", p: 0.2 }, length: 3 }), server: { count: 3, time: 2 } };
    const names = ["P(activeSessions=2)", "activeSessions.variance", "P(activeSessions>3)"];
    expectClose(exact(activeSessions, scenario, names), [0.096, 0.48, 0]);
    expect(exact(sessions, scenario, ["system.mean"])).toEqual([Number.NaN]);
  });
});
