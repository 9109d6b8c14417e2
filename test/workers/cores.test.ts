import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { cpuQuota } from "../../src/workers/cores.js";
import { scratchFolder } from "../cli/command.js";

const folder = scratchFolder();
const DISK = "25 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw";
const version2 = (at = "") => `30 25 0:26 / /sys/fs/cgroup${at} rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate`;
const version1 = (controllers: string, top = "/") =>
  `31 25 0:27 ${top} /sys/fs/cgroup/${controllers} ro,nosuid master:9 - cgroup cgroup rw,${controllers}`;
const limit1 = (group: string, quota: number) => ({
  [`${group}/cpu.cfs_quota_us`]: String(quota),
  [`${group}/cpu.cfs_period_us`]: "100000",
});

/** The quota on a machine with these groups and mounts, and with `files` under /sys/fs/cgroup. */
function quotaOf(groups: string[], mounts: string[], files: Record<string, string>): number {
  const root = mkdtempSync(join(folder, "machine-"));
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  };
  write("proc/self/cgroup", groups.join("\n"));
  write("proc/self/mountinfo", [DISK, ...mounts].join("\n"));
  for (const [path, text] of Object.entries(files)) write(`sys/fs/cgroup/${path}`, text);
  return cpuQuota(root);
}

describe("the CPU quota", () => {
  it.each([
    ["250000 100000", 2.5],
    ["12500 50000", 0.25],
    ["max 100000", Infinity],
    ["nonsense", Infinity],
  ])("of a container under cgroup v2 with %s is %d", (text, cores) => {
    expect(quotaOf(["0::/"], [version2()], { "cpu.max": text })).toBe(cores);
  });

  it("is the tightest of the group and those above it", () => {
    const files = {
      "pods/cpu.max": "800000 100000",
      "pods/a/cpu.max": "300000 100000",
      "pods/a/b/cpu.max": "max 100000",
      "pods/other/cpu.max": "100000 100000",
    };
    expect(quotaOf(["0::/pods/a/b"], [version2()], files)).toBe(3);
    expect(quotaOf(["0::/pods/a/b"], [version2()], { ...files, "pods/a/b/cpu.max": "200000 100000" })).toBe(2);
  });

  it.each([
    [150_000, 1.5],
    [-1, Infinity],
  ])("of a container under cgroup v1 with %d is %d, where only its own group is mounted", (quota, cores) => {
    const mounts = [version1("cpu,cpuacct", "/docker/a\\134x2db")];
    expect(quotaOf(["4:cpu,cpuacct:/docker/a\\x2db"], mounts, limit1("cpu,cpuacct", quota))).toBe(cores);
  });

  it("comes from the cpu controller on a host with both versions", () => {
    const groups = ["5:cpuset:/other", "4:cpuacct:/other", "3:cpu:/job", "0::/other"];
    const mounts = [version2("/unified"), version1("cpuset"), version1("cpuacct"), version1("cpu")];
    const files = { ...limit1("cpu", -1), ...limit1("cpu/job", 400_000), ...limit1("cpu/other", 100_000) };
    expect(quotaOf(groups, mounts, files)).toBe(4);
  });

  it("is not that of a mounted group which the process is outside of", () => {
    expect(quotaOf(["0::/../other"], [version2()], { "cpu.max": "100000 100000" })).toBe(Infinity);
    expect(quotaOf(["3:cpu:/other"], [version1("cpu", "/job")], limit1("cpu", 100_000))).toBe(Infinity);
  });

  it("is absent on a system without control groups", () => {
    expect(cpuQuota(folder)).toBe(Infinity);
  });
});
