import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { addressLabel, parseAddress } from "../../../src/workers/redis/address.js";
import { RedisConnection } from "../../../src/workers/redis/connection.js";
import { scratchFolder } from "../../cli/command.js";
import { Running } from "../../cli/running.js";
import { freePort, isInstalled } from "./server.js";
import { describeWithRedis, inspect, startRedis, startWorker } from "./support.js";

const SOLVE = ["solve", "gi-gi-1", "--json"];
const SECRET = "hunter2";
const folder = scratchFolder();

function open(url: string): Promise<void> {
  return RedisConnection.open(url, "test", { onNotice: () => {} }).then((connection) => connection.close());
}

describe("a URL", () => {
  it("gives the address, with a password that may hold any sign", () => {
    const address = parseAddress("rediss://me:a%40b%2F@[::1]:7000/3");
    expect(address).toEqual({ host: "::1", port: 7000, db: 3, username: "me", password: "a@b/", tls: {} });
    expect(addressLabel(address)).toBe("[::1]:7000/3");
  });

  it.each([
    `:${SECRET}@127.0.0.1`,
    `http://:${SECRET}@127.0.0.1`,
    `redis://:${SECRET}`,
    `redis://:${SECRET}%@127.0.0.1`,
    `redis://me:1/${SECRET}@127.0.0.1`,
    `redis://me:1#${SECRET}@127.0.0.1`,
    `redis://127.0.0.1?password=${SECRET}`,
  ])("is refused, and not repeated: %s", (url) => {
    expect(() => parseAddress(url)).toThrow("the URL is not valid");
    expect(() => parseAddress(url)).not.toThrow(SECRET);
  });

  it("where nothing listens, or in the wrong place, ends with 2 and shows no password", async () => {
    const url = `redis://:${SECRET}@127.0.0.1:${await freePort()}`;
    const commands = [[...SOLVE, "--redis", url], ["worker"], [...SOLVE, url], [...SOLVE, `--reddis=${url}`]];
    const ends = await Promise.all(commands.map((it) => new Running(it, { SLOTQ_REDIS: url }).ended()));
    expect(ends.map(({ status }) => status)).toEqual([2, 2, 2, 2]);
    for (const { stderr } of ends.slice(0, 2)) expect(stderr).toContain("nothing is listening there");
    expect(JSON.stringify(ends)).not.toContain(SECRET);
  });

  it("that is malformed is answered with the right form", async () => {
    const { status, stderr } = await new Running(["worker", "--redis", `redis://:${SECRET}`]).ended();
    expect([status, stderr]).toEqual([2, expect.stringContaining("or rediss:// for TLS. In a password, write %40")]);
    expect(stderr).not.toContain(SECRET);
  });

  it("in SLOTQ_REDIS is used only when it is asked for", async () => {
    const env = { SLOTQ_REDIS: `redis://127.0.0.1:${await freePort()}` };
    const [local, bare] = await Promise.all([
      new Running(SOLVE, env).ended(),
      new Running([...SOLVE, "--redis"]).ended(),
    ]);
    expect(local).toMatchObject({ status: 0, stderr: "" });
    expect(bare).toMatchObject({ status: 2, stderr: expect.stringContaining("set SLOTQ_REDIS") });
  });
});

describeWithRedis("a server", () => {
  it("may ask for a password", async () => {
    const { port } = await startRedis(() => ["--requirepass", `${SECRET}/@`]);
    await expect(open(`redis://127.0.0.1:${port}`)).rejects.toThrow("asks for a password");
    await expect(open(`redis://:${SECRET}@127.0.0.1:${port}`)).rejects.toThrow("refuses the user name or the password");

    const env = { SLOTQ_REDIS: `redis://:${SECRET}%2F%40@127.0.0.1:${port}/2` };
    const worker = await new Running(["worker", "--workers=1"], env).says("is listening");
    const ended = await new Running([...SOLVE, "--redis"], env).ended();
    expect(ended).toMatchObject({ status: 0, stderr: "" });
    expect(ended.stdout + worker.stderr).not.toContain(SECRET);
  });

  it.skipIf(!isInstalled("openssl"))("may speak TLS, with a certificate that is checked", async () => {
    const [key, certificate] = [join(folder, "key.pem"), join(folder, "certificate.pem")];
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test";
    const words = [
      ...request.split(" "),
      "-addext",
      "subjectAltName=IP:127.0.0.1",
      "-keyout",
      key,
      "-out",
      certificate,
    ];
    execFileSync("openssl", words, { stdio: "ignore" });
    const files = ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"];
    const { port } = await startRedis((port) => ["--port", "0", "--tls-port", port, ...files]);
    const env = { SLOTQ_REDIS: `rediss://127.0.0.1:${port}`, NODE_EXTRA_CA_CERTS: certificate };
    await expect(open(env.SLOTQ_REDIS)).rejects.toThrow("NODE_EXTRA_CA_CERTS");

    await new Running(["worker", "--workers=1"], env).says("is listening");
    expect(await new Running([...SOLVE, "--redis"], env).ended()).toMatchObject({ status: 0, stderr: "" });
  });

  it("is refused if it drops keys, or lacks the database", async () => {
    const server = await startRedis();
    await expect(open(`${server.url}/99`)).rejects.toThrow("DB index is out of range");
    await inspect(server).config("SET", "maxmemory", "100mb");
    await inspect(server).config("SET", "maxmemory-policy", "allkeys-lru");
    await expect(open(server.url)).rejects.toThrow("noeviction");
  });

  it("is not mistaken for its Sentinel", async () => {
    const { url } = await startRedis(() => ["--sentinel"]);
    await expect(open(url)).rejects.toThrow("is a Sentinel");
  });

  it("may hold workers and studies of another version, which keep apart", async () => {
    const server = await startRedis();
    const client = inspect(server);
    await client.client("SETNAME", "slotq-worker:0.0.1:8");
    await client.multi().set("slotq:old:lease", "0.0.1").sadd("slotq:studies", "old").exec();
    const study = await new Running([...SOLVE, "--redis", server.url]).says("run slotq 0.0.1 and refuse the jobs");
    await (await startWorker(server.url)).says('Study old is refused: it needs slotq "0.0.1"');
    expect(await study.status).toBe(0);
    expect((await client.keys("*")).sort()).toEqual(["slotq:old:lease", "slotq:studies"]);
  });
});
