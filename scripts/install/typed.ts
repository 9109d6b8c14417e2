/** A user's program, which `check-install.sh` compiles against the installed package. It is not run. */
import {
  type Distribution,
  defineScenario,
  find,
  log,
  type Point,
  parseScenario,
  type Result,
  type Scenario,
  type SweepResult,
  simulate,
  solve,
} from "slotq";

/** Compiles only if `value` has the type `Expected` and no narrower one. */
declare function typeIs<Expected>(): <Actual extends Expected>(
  value: Actual,
  ...same: [Expected] extends [Actual] ? [] : [never]
) => void;

const count: Distribution = { dist: "poisson", mean: "rate / 2" };
const link = defineScenario({ parameters: { rate: 0.5 }, arrivals: { count }, server: { time: 2 } });
const queue = defineScenario({ model: "event", arrivals: { process: "poisson", rate: "200/h" }, server: { time: 9 } });
const network = defineScenario({
  arrivals: { process: "poisson", rate: "calls", path: ["app", { to: { parallel: ["db", "db"] }, retries: 2 }] },
  stations: { app: { server: { time: 1 }, next: { db: 0.2 } }, db: { server: { time: { high: 1, default: count } } } },
  schedule: { step: "1h", values: { calls: [0.1, 0.2] } },
});

// @ts-expect-error A misspelt key.
defineScenario({ arivals: { count }, server: { time: 2 } });
// @ts-expect-error A misspelt key that is not required.
defineScenario({ ...link, mesures: ["loss"] });
// @ts-expect-error A misspelt word.
defineScenario({ ...link, arrivals: { count: { dist: "poison", mean: 0.3 } } });
// @ts-expect-error The same, where it could pass for a mapping by class.
defineScenario({ ...link, server: { time: { dist: "poison", mean: 2 } } });
// @ts-expect-error A misspelt key within a section.
defineScenario({ ...link, server: { time: 2, batch: { max: 4, treshold: 2 } } });
// @ts-expect-error A misspelt key within a step.
defineScenario({ ...network, arrivals: { process: "poisson", rate: 1, path: [{ to: "db", retrys: 2 }] } });
// @ts-expect-error A key of another model.
defineScenario({ ...link, server: { time: 2, speed: 2 } });
// @ts-expect-error A key of another arrival process.
defineScenario({ ...link, arrivals: { count, burst: 3 } });
// @ts-expect-error A key that is missing.
defineScenario({ arrivals: { count }, sweep: { rate: [0.1, 0.2] } });

// A sweep, a search or variants may supply what is missing, and a misspelling is still refused.
defineScenario({ arrivals: { count }, server: {}, sweep: { "server.time": { from: 1, to: 3, step: 1 } } });
defineScenario({ arrivals: { count }, find: { vary: { "server.time": "1:3:1" }, minimise: "delay.mean" } });
defineScenario({ arrivals: { count }, variants: { file: { server: { time: 1 }, queue: null }, plain: null } });
// @ts-expect-error
defineScenario({ arrivals: { count }, sever: {}, variants: [{ variant: "fast", "server.time": 1 }] });

typeIs<Result>()(await simulate(link));
typeIs<Result>()(await solve(network));
typeIs<SweepResult>()(await solve(defineScenario({ ...link, sweep: { rate: [0.1, 0.2] } })));
typeIs<SweepResult>()(await solve(defineScenario({ ...queue, variants: { file: "days.csv" } })));
typeIs<Point | null>()((await find(queue)).best);
typeIs<Result | SweepResult>()(await solve(parseScenario("")));

// The functions that run a scenario accept any object.
interface Own {
  arrivals: unknown;
}
class Built {
  model = "anything";
  sweep = {};
}
declare const own: Own;
declare const wide: Scenario;
typeIs<object>()(wide);
typeIs<Result>()(await simulate(wide));
typeIs<Result>()(await simulate<Own>(own));
typeIs<Result>()(await simulate({ arivals: 1, server: { time: { dist: "poison" } } }));
typeIs<SweepResult>()(await solve(new Built()));
typeIs<Result | SweepResult>()(await solve(JSON.parse("{}")));
export const passOn = <S extends Scenario>(scenario: S) => Promise.all([simulate(scenario), log(scenario)]);
await log({ arivals: 1, model: "evnt" });
// @ts-expect-error Text is not a scenario.
await simulate("gi-gi-1");
