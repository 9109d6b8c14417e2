/** How many cores this process can keep busy. Node 20 counts those of the host, whatever a container's CPU quota. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

/** A quota is rounded up, so that all of it is used. */
export function availableCores(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

/**
 * The tightest quota, in cores, of this process's control group and those above it; Infinity if there is none.
 * The formats are those of cgroups(7) and proc(5). `root` is the folder that holds /proc and /sys.
 */
export function cpuQuota(root = "/"): number {
  const read = (...path: string[]): string => readOrEmpty(posix.join(root, ...path));
  const quotas = cpuGroups(read("proc/self/cgroup"), read("proc/self/mountinfo")).map((folder) => {
    const version2 = read(folder, "cpu.max");
    const [quota, period] = version2
      ? version2.split(" ")
      : [read(folder, "cpu.cfs_quota_us"), read(folder, "cpu.cfs_period_us")];
    return Number(quota) / Number(period);
  });
  // No quota is written as "max" in version 2, and as -1 in version 1.
  return Math.min(...quotas.filter((cores) => cores > 0));
}

/** The folders of the groups that may limit this process's CPU time. */
function cpuGroups(memberships: string, mounts: string): string[] {
  return mounts.split("\n").flatMap((mount) => {
    const [, top, mountPoint, type] = /^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2 |cgroup \S+ \S*\bcpu\b)/.exec(mount) ?? [];
    if (type === undefined) return [];
    const group = (type === "cgroup2 " ? /^0::(.*)$/m : /^\d+:[^:]*\bcpu\b[^:]*:(.*)$/m).exec(memberships)?.[1];
    if (group === undefined) return [];
    // A container often has only its own part of the hierarchy mounted.
    const names = posix.relative(unescaped(top), group).split("/").filter(Boolean);
    // The mount does not hold a group that lies outside that part.
    if (names[0] === ".." || group.startsWith("/..")) return [];
    return Array.from({ length: names.length + 1 }, (_, depth) =>
      posix.join(unescaped(mountPoint), ...names.slice(0, depth)),
    );
  });
}

/** The list of mounts writes spaces and backslashes in octal. */
function unescaped(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 8)));
}

/** Only Linux has these files, and a group has only those of its own controllers. */
function readOrEmpty(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}
