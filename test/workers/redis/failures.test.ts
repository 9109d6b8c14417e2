import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Redis } from "ioredis";
import { beforeAll, expect, it } from "vitest";
import { scratchFolder, slotq } from "../../cli/command.js";
import { Running, until } from "../../cli/running.js";
import type { RedisServer } from "./server.js";
import { activeJobs, describeWithRedis, inspect, startHeldWorker, startRedis, startWorker } from "./support.js";

const STUDY = ["simulate", "gi-gi-1", "rate=0.2:0.3:0.02", "run.length=2e4", "run.replications=4", "--json"];
const folder = scratchFolder();
const HOLD = join(folder, "hold");

/** A study with one worker, which stays in the middle of its first job until `HOLD` is removed. */
async function inMidJob(
  server: RedisServer,
  lock: number,
): Promise<{ study: Running; worker: Running; client: Redis }> {
  writeFileSync(HOLD, "");
  const client = inspect(server);
  const worker = await startHeldWorker(server.url, HOLD, `--lock=${lock}`);
  const study = new Running([...STUDY, "--redis", server.url]);
  await until(async () => (await activeJobs(client)).length > 0);
  return { study, worker, client };
}

describeWithRedis("the result over Redis is the local one", () => {
  let local: string;
  beforeAll(() => {
    local = slotq(STUDY).stdout;
    expect(JSON.parse(local).points).toHaveLength(6);
  });

  it("when a worker is killed in mid-job", async () => {
    const server = await startRedis();
    const { study, worker, client } = await inMidJob(server, 2);
    await worker.stop("SIGKILL");
    await startWorker(server.url, "--lock=2");
    expect(await study.ended()).toMatchObject({ status: 0, stdout: local });
    expect(await client.keys("*")).toEqual([]);
  });

  it("when a worker is told to stop, and hands its job back without waiting for the lock", async () => {
    const server = await startRedis();
    const { study, worker, client } = await inMidJob(server, 3600);
    expect(await worker.stop("SIGTERM")).toBe(0);
    expect(await activeJobs(client)).toEqual([]);
    await startWorker(server.url);
    expect(await study.ended()).toMatchObject({ status: 0, stdout: local });
  });

  it.each([
    ["with what it had", ["--appendonly", "yes", "--appendfsync", "always"]],
    ["empty", []],
  ])("when Redis crashes and comes back %s", async (_how, settings) => {
    const server = await startRedis(() => settings);
    const { study, client } = await inMidJob(server, 2);
    await server.kill();
    rmSync(HOLD);
    await server.launch();
    expect(await study.ended()).toMatchObject({ status: 0, stdout: local });
    expect(study.stderr.includes("has lost jobs")).toBe(settings.length === 0);
    await until(async () => (await client.dbsize()) === 0);
  });

  it("after Ctrl-C, which leaves no key, and --resume", async () => {
    const server = await startRedis();
    const out = join(folder, "sweep.json");
    // The first point to end makes the journal, and so holds up those that have not begun.
    const worker = await startHeldWorker(server.url, `${out}.journal`);
    const words = [...STUDY, "--redis", server.url, "--out", out];
    const study = new Running(words);
    await until(() => existsSync(`${out}.journal`));
    expect(await study.stop("SIGINT")).toBe(130);
    const { interrupted, points } = JSON.parse(study.stdout);
    expect([interrupted, points.length]).toEqual([true, expect.toBeOneOf([1, 2])]);
    await worker.says("has ended");
    expect(await inspect(server).keys("*")).toEqual([]);

    await worker.stop("SIGKILL");
    await startWorker(server.url);
    expect(await new Running([...words, "--resume"]).ended()).toMatchObject({ status: 0, stdout: local });
    expect(readFileSync(out, "utf8")).toBe(local);
  });
});

describeWithRedis("a coordinator", () => {
  it("that is killed has its keys cleared by a worker, which then keeps none", async () => {
    const server = await startRedis();
    const client = inspect(server);
    const study = await new Running([...STUDY, "--redis", server.url]).says("No worker is listening");
    await until(async () => (await client.keys("slotq:*:job-*")).length > 0);
    await study.stop("SIGKILL");
    // Hastens what would happen within half a minute.
    const [lease] = await client.keys("slotq:*:lease");
    expect(await client.ttl(lease)).toBeGreaterThan(0);
    await client.pexpire(lease, 1);
    expect(await (await startWorker(server.url, "--idle=1")).status).toBe(0);
    expect(await client.keys("*")).toEqual([]);
  });

  it("can be interrupted while Redis is down, and so can a worker", async () => {
    const server = await startRedis();
    const worker = await startWorker(server.url);
    const study = new Running([...STUDY, "run.length=1e12", "--redis", server.url]);
    await worker.says("Working on study");
    await server.kill();
    expect(await Promise.all([study.stop("SIGINT"), worker.stop("SIGINT")])).toEqual([130, 130]);
  });

  it("ends with 2 when Redis has no memory for its jobs", async () => {
    const { url } = await startRedis(() => ["--maxmemory", "1"]);
    const { status, stderr } = await new Running([...STUDY, "--redis", url]).ended();
    expect([status, stderr]).toEqual([2, expect.stringMatching(/cannot be used: OOM/)]);
  });
});
