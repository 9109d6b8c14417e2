/** Each bundled scenario opens with a line for editors, and then with the question that it answers. */

export function withoutEditorLine(text: string): string {
  return text.replace(/^# yaml-language-server:.*\r?\n/, "");
}

export function questionOf(text: string): string {
  const paragraph = /^(# \S.*\r?\n)+/.exec(withoutEditorLine(text))?.[0] ?? "";
  const comment = paragraph.replace(/^# /gm, "").replace(/\s+/g, " ").trim();
  return comment.slice(0, comment.indexOf("?") + 1) || comment;
}
