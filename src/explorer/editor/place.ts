/** Where in a scenario the cursor stands. A parser is of little use here, since the text is seldom whole as it is typed. */

/** The step of a path into any item of a list. */
export const ITEM = "[]";

export interface Place {
  /** The keys that enclose the cursor. */
  readonly path: string[];
  /** Whether it stands after the colon of the last of those, or in a list, rather than where a key goes. */
  readonly isValue: boolean;
}

const KEY = /^("[^"]*"|'[^']*'|[^\s{["'][^:]*?)\s*:(?:\s+|$)/;
const FLOW_TOKEN = /("[^"]*"|'[^']*'|[^\s,:{}[\]"']+)\s*:|"[^"]*"|'[^']*'|[,{}[\]]/g;

export function placeAfter(text: string): Place {
  const block: { indent: number; key: string }[] = [];
  /** For each open bracket, the key that was last written in it. */
  const flow: (string | undefined)[] = [];
  let isValue = false;
  const lines = text.split("\n");
  for (const [number, line] of lines.entries()) {
    let rest = line.replace(/(^|\s)#.*/, "");
    if (rest.trim() === "" && number < lines.length - 1) continue;
    if (flow.length === 0) {
      const [lead] = /^[ ]*(- +)*/.exec(rest) as RegExpExecArray;
      const dash = lead.indexOf("-");
      // The items of a list may be indented as far as its key, and no further.
      const indent = dash < 0 ? lead.length : dash + 0.5;
      while ((block.at(-1)?.indent ?? -1) >= indent) block.pop();
      for (const { index } of lead.matchAll(/-/g)) block.push({ indent: index + 0.5, key: ITEM });
      const key = KEY.exec(rest.slice(lead.length));
      if (key) block.push({ indent: lead.length, key: unquoted(key[1]) });
      isValue = key !== null;
      rest = rest.slice(lead.length + (key?.[0].length ?? 0));
    }
    for (const [token, key] of rest.matchAll(FLOW_TOKEN)) {
      const isInMap = flow.length > 0 && flow.at(-1) !== ITEM;
      if (token === "{" || token === "[") flow.push(token === "[" ? ITEM : undefined);
      else if (token === "}" || token === "]") flow.pop();
      else if (isInMap && (key !== undefined || token === ",")) flow[flow.length - 1] = key && unquoted(key);
    }
  }
  return {
    path: [...block.map(({ key }) => key), ...flow.filter((key) => key !== undefined)],
    isValue: flow.length > 0 ? flow.at(-1) !== undefined : isValue,
  };
}

function unquoted(key: string): string {
  return key.replace(/^(["'])(.*)\1$/, "$2");
}
