/**
 * Rewrites input that YAML would misread, such as tabs and curly quotes, where its meaning is clear. Lines keep their
 * numbers.
 */

/** Unicode noncharacters stand in for the signs that would end a value inside braces or brackets. */
const SIGNS = ",[]";
const STAND_INS = "\ufdd0\ufdd1\ufdd2";

const SELECTORS = /(?<=\p{L})\[[^[\]{}"'#:\n]{1,200}\]/gu;
const CALL = /\b(?:min|max) ?\([^[\]{}"'#:\n]*/gi;
/** The comma of `{ mean: 0,7 }`, which would make a key of the 7. Left in the value, it gets a message of its own. */
const DECIMAL_COMMA = /,(?<=: {1,80}-?\d{1,20},)(?=\d{1,20} {0,80}[,}])/g;
/** A whole value in curly quotes. Text in straight quotes is matched first, to be left alone. */
const CURLY =
  /"[^"\n]*"|(?=[“„”‘’])(?<=(?:^|[[{,:-]) {0,80})(?:[“„”]([^“”„"\n]*)[”“]|[‘’]([^‘’"\n]*)’)(?= *(?:[,\]}:#]|$))/gm;

export function normaliseText(text: string): string {
  const plain = text
    .replace(/^\ufeff+/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00a0\u202f]/g, " ");
  return untab(dropForeignLines(plain))
    .replace(CURLY, (match, double?: string, single?: string) => (match[0] === '"' ? match : `"${double ?? single}"`))
    .replace(SELECTORS, (selectors) => selectors.replace(/[,[\]]/g, (sign) => STAND_INS[SIGNS.indexOf(sign)]))
    .replace(CALL, hideArgumentCommas)
    .replace(DECIMAL_COMMA, STAND_INS[0]);
}

/** Undoes the hiding of signs, in a key or value that YAML has read. */
export function restoreSigns(text: string): string {
  return text.replace(/[\ufdd0-\ufdd2]/g, (standIn) => SIGNS[STAND_INS.indexOf(standIn)]);
}

/** Removes the fences of a pasted Markdown block, and the comment lines that editors allow in JSON. */
function dropForeignLines(text: string): string {
  const unfenced = text.replace(/^```\w* *$/gm, "");
  const uncommented = unfenced.replace(/^[ \t]*\/\/.*/gm, "");
  return uncommented.trimStart().startsWith("{") ? uncommented : unfenced;
}

/** Tabs are as good as spaces if all lines use them. In a mix their width is unknown, and YAML objects. */
function untab(text: string): string {
  if (/^ +[^ #\n]/m.test(text)) return text;
  return text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
}

function hideArgumentCommas(text: string): string {
  let depth = 0;
  return text.replace(/[(),]/g, (sign) => {
    if (sign === ",") return depth > 0 ? STAND_INS[0] : sign;
    depth += sign === "(" ? 1 : -1;
    return sign;
  });
}
