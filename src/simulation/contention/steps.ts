import { checkNamedCount, nameList, type StepTable } from "../step-table.js";
import type { ContentionChannel } from "./channel.js";
import type { ContentionKernel } from "./kernel.js";
import type { SingleTrees } from "./single.js";

/** With more mini-slots than this, the empty ones are left out. */
const MOST_SHOWN = 16;

/** The first slots of one path. `#7` is the seventh request; slashes separate the mini-slots. */
export function channelSteps(kernel: ContentionKernel, count: number, withRequests: boolean): StepTable {
  const { access, requests } = kernel;
  const rows = Array.from({ length: count }, (_, slot) => {
    const { present } = kernel;
    const { arrived, usedSlots } = requests;
    const use = access.useOf(slot);
    kernel.advance(slot + 1);
    const state = [String(slot), String(present), use];
    if (!withRequests) return state;
    checkNamedCount(kernel.present, count);
    const arrivals = Array.from({ length: requests.arrived - arrived }, (_, i) => nameOf(arrived + i));
    return [...state, ...(requests.usedSlots > usedSlots ? outcome(requests.channel) : ["", ""]), nameList(arrivals)];
  });
  const columns = withRequests ? ["slot", "system", "use", "sent", "feedback", "arrivals"] : ["slot", "trees", "use"];
  return { columns, rows };
}

export function treeSteps(trees: SingleTrees, count: number): StepTable {
  let tree = 0;
  const rows = Array.from({ length: count }, () => {
    trees.play();
    if (trees.length === 1) tree++;
    const use = trees.length === 1 ? "root" : "resolution";
    return [String(tree), String(trees.length), use, ...outcome(trees.requests.channel)];
  });
  return { columns: ["tree", "slot", "use", "sent", "feedback"], rows };
}

/** Who was sent in which mini-slot, and what the channel answered. */
function outcome({ senders, picks, branches }: ContentionChannel): [sent: string, feedback: string] {
  const all = branches <= MOST_SHOWN ? Array.from({ length: branches }, (_, miniSlot) => miniSlot) : [];
  const shown = new Map(all.map((miniSlot): [number, string[]] => [miniSlot, []]));
  for (let i = 0; i < senders.size; i++) {
    const names = shown.get(picks.items[i]) ?? [];
    names.push(nameOf(senders.items[i]));
    shown.set(picks.items[i], names);
  }
  const miniSlots = [...shown].sort(([first], [second]) => first - second);
  const label = (miniSlot: number): string => (branches <= MOST_SHOWN ? "" : `${miniSlot + 1}: `);
  return [
    miniSlots.map(([miniSlot, names]) => label(miniSlot) + (nameList(names) || "-")).join(" / "),
    miniSlots.map(([, names]) => ["empty", "success"][names.length] ?? "collision").join(" / "),
  ];
}

function nameOf(request: number): string {
  return `#${request + 1}`;
}
