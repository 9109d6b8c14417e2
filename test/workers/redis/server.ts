/** A redis-server of one's own, on a free port of the loopback interface. The benchmark uses it too. */
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function isInstalled(program: string): boolean {
  return spawnSync(program, ["--version"]).error === undefined;
}

/** A port that has just been closed. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export class RedisServer {
  port = 0;
  private readonly folder = mkdtempSync(join(tmpdir(), "slotq-redis-"));
  private readonly settings: (port: string) => string[];
  private process: ChildProcess | undefined;

  /** Tries another port if some other process was quicker to take the first. */
  static async start(settings: (port: string) => string[] = () => []): Promise<RedisServer> {
    const server = new RedisServer(settings);
    for (let attempt = 1; ; attempt++) {
      server.port = await freePort();
      try {
        await server.launch();
        return server;
      } catch (error) {
        if (attempt === 5) throw error;
      }
    }
  }

  private constructor(settings: (port: string) => string[]) {
    this.settings = settings;
  }

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  launch(): Promise<void> {
    const port = String(this.port);
    const words = ["--bind", "127.0.0.1", "--port", port, "--dir", this.folder, "--save", "", ...this.settings(port)];
    // A Sentinel does not start without a file to keep its state in.
    const file = join(this.folder, "redis.conf");
    writeFileSync(file, "");
    const child = spawn("redis-server", [file, ...words], { stdio: ["ignore", "pipe", "inherit"] });
    this.process = child;
    let log = "";
    return new Promise((resolve, reject) => {
      child.stdout.on("data", (chunk) => {
        log += chunk;
        if (/Ready to accept connections|Sentinel ID is/.test(log)) resolve();
      });
      child.on("error", reject).on("exit", () => reject(new Error(`redis-server ended:\n${log}`)));
    });
  }

  /** As a crash would. `launch` starts it again, with what it had written to its folder. */
  async kill(): Promise<void> {
    if (this.process?.kill("SIGKILL")) await once(this.process, "exit");
  }

  async remove(): Promise<void> {
    await this.kill();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
