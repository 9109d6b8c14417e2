import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { VERSION } from "../../../src/version.js";
import { withRedis } from "../../../src/workers/redis/runner.js";
import { serve } from "../../../src/workers/redis/serve.js";
import { ROOT } from "../../cli/command.js";
import { Running } from "../../cli/running.js";
import { describeWithRedis, inspect, startRedis, startWorker } from "./support.js";

const manual = readFileSync(join(ROOT, "docs/how-to/many-machines.md"), "utf8");
const printed = manual.split("\n").find((line) => line.startsWith("ACL SETUSER")) as string;
const model = checkScenario({ arrivals: { count: { dist: "poisson", mean: 0.3 } }, server: { time: 2 } });

/** A server with the manual's user, whose rules are followed by `changes`. */
async function serverWithUser(...changes: string[]) {
  const server = await startRedis();
  const admin = inspect(server);
  const [command, ...words] = printed.split(" ");
  await admin.call(command, ...words, ...changes);
  return { admin, url: `redis://slotq:PASSWORD@127.0.0.1:${server.port}/3` };
}

describeWithRedis("the permissions in the manual", () => {
  it("are enough to count a worker, run a study and clear it away", async () => {
    const { admin, url } = await serverWithUser();
    const worker = await startWorker(url);
    expect(await new Running(["solve", "gi-gi-1", "--redis", url]).ended()).toMatchObject({ status: 0, stderr: "" });
    await worker.says("has ended");
    expect(await admin.info("keyspace")).not.toContain("db3");
    // Since Redis 7.2, ioredis also offers its own name and version, which nothing depends on.
    const refused = ((await admin.call("ACL", "LOG")) as unknown[]).map((entry) => JSON.stringify(entry));
    expect(refused.filter((entry) => !/client\|(setinfo|maint)/.test(entry))).toEqual([]);
  });

  it("without CLIENT SETNAME bring a notice on both sides, and jobs are not handed out one by one", async () => {
    const { url } = await serverWithUser("-client|setname");
    const worker = await startWorker(url);
    await worker.says("refuses CLIENT SETNAME, so no coordinator can count this worker");
    const notices: string[] = [];
    const seen = await withRedis(url, { onNotice: (message) => notices.push(message) }, async (runner, signal) => [
      runner.concurrency,
      (await runner.run({ type: "solve", model }, signal)).status,
    ]);
    expect(seen).toEqual([256, "done"]);
    expect(notices).toEqual([expect.stringContaining("refuses CLIENT SETNAME, so it is not known whether any worker")]);
  });

  // These are used on connecting, by the lease, by BullMQ's own connection, and inside a script.
  it.each(["select", "sismember", "xread", "xadd"])("without %s end the run with the refusal", async (command) => {
    const { url } = await serverWithUser(`-${command}`);
    const run = withRedis(url, { onNotice: () => {} }, (runner, signal) =>
      runner.run({ type: "solve", model }, signal),
    );
    await expect(run).rejects.toThrow("refuses what slotq needs");
  });

  it("without a command that only workers use end the worker with the refusal", async () => {
    const { admin, url } = await serverWithUser("-bzpopmin");
    await admin.select(3);
    await admin.multi().set("slotq:open:lease", VERSION).sadd("slotq:studies", "open").exec();
    const working = serve(url, { workers: 1, lock: 15, signal: new AbortController().signal, onNotice: () => {} });
    await expect(working).rejects.toThrow(/refuses what slotq needs.*bzpopmin/);
  });
});
