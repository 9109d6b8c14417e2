import { describe, expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import type { EventModel } from "../../src/scenario/model/model.js";
import { traceOf } from "../../src/scenario/model/trace.js";
import { fitTrace } from "../../src/traces/fit/index.js";
import { openDesign } from "../../src/traces/open-design.js";
import { digest } from "../../src/workers/digest.js";
import { JobValidator } from "../../src/workers/redis/job-validation.js";
import { arraysOf, messageFor } from "../../src/workers/redis/wire.js";
import { scratchFiles } from "./files.js";

const { saved } = scratchFiles();

const TABLE = "time,Kind,size\n3,gold,1\n1,Walk in,2\n2,GOLD,3\n";
const CLASSES = { classes: ["gold", "walk-in"], class: "kind" };

async function open(contents: string, keys: object = {}, rest: object = {}) {
  const arrivals = { process: "trace", file: saved(contents), time: "time", ...CLASSES, ...keys };
  const design = await openDesign({ model: "event", arrivals, server: { time: "size" }, ...rest }, ".", {});
  return design.firstModel() as EventModel;
}

const classesOf = (model) => Array.from(traceOf(model)?.classes ?? []);

describe("the classes of a trace", () => {
  it.each(["event", "slotted"])("stay with their rows, in any spelling, in the %s model", async (kind) => {
    const model = await open(TABLE, {}, { model: kind });
    expect([model.classes, classesOf(model)]).toEqual([{ names: CLASSES.classes }, [1, 0, 0]]);
  });

  it("may be numbers", async () => {
    const model = await open("time,kind,size\n0,1,1\n1,2,1\n", { classes: [2, 1] }, { measures: ["wait[1].p99"] });
    expect(classesOf(model)).toEqual([1, 0]);
    expect(model.measures.at(-1)).toMatchObject({ name: "wait[1].p99", quantity: { class: 1 } });
  });

  it.each([{ class: ["b", "a", "b"] }, { class: "kind", columns: { kind: ["b", "a", "b"] } }])(
    "may be listed with the times: %j",
    (keys) => {
      const arrivals = { process: "trace", times: [2, 1, 3], classes: ["a", "b"], ...keys };
      const model = checkScenario({ arrivals, server: { time: 1 } });
      expect([classesOf(model), model.warnings]).toEqual([[0, 1, 1], []]);
    },
  );

  it.each([
    [`${TABLE}4,golf,1\n`, {}, /csv:5: Kind: "golf" is not one of the classes\n.*Did you mean gold/],
    [`${TABLE}4,,1\n`, {}, /csv:5: Kind: the class is missing/],
    [TABLE, { class: "type" }, /no column "type"/],
    [TABLE, { class: null }, /needs arrivals.class/],
    [TABLE, { classes: { gold: 1 } }, /needs the classes as a list/],
  ])("are refused with the place and the cause: %#", (contents, keys, message) =>
    expect(open(contents, keys)).rejects.toThrow(message),
  );

  it("reach a worker on another machine, which refuses an index that is no class", async () => {
    const send = (model: EventModel) => {
      const arrays = new Map(arraysOf(model).map((array) => [digest(array), array]));
      return new JobValidator(async (name) => arrays.get(name) as never).validate(messageFor({ type: "solve", model }));
    };
    const model = await open(TABLE);
    expect((await send(model)).model).toEqual({ ...model, traceSummary: undefined });
    const arrivals = { ...model.arrivals, classes: Uint16Array.of(0, 2, 0) };
    await expect(send({ ...model, arrivals })).rejects.toThrow(/classes of its trace/);
  });

  it("keep their shares and their own work in a fit", async () => {
    const rows = Array.from({ length: 12 }, (_, row) => `${row * row},${row % 4 === 0 ? "gold,1" : "walk-in,3"}`);
    const model = await open(`time,kind,size\n${rows.join("\n")}\n`);
    const replay = { measures: {}, distributions: {}, warnings: [] } as never;
    const simulate = async (run) => (run.arrivals === model.arrivals ? replay : "not run");
    const input = { scenario: model.scenario, model, placeholder: false };
    const { scenario } = await fitTrace({ ...input, simulate, separateRuns: async () => [] });
    const fitted = checkScenario(scenario) as EventModel;
    expect(fitted.classes?.shares).toEqual([0.25, 0.75]);
    expect(fitted.server.time).toMatchObject({ byClass: [{ value: 1 }, { value: 3 }] });
  });
});
