/** HTML and SVG in which whatever is filled in stays text, unless it is itself `Markup`. */

export class Markup {
  constructor(readonly source: string) {}
}

export type MarkupContent = Markup | string | number | false | null | undefined | readonly MarkupContent[];

/** What XML forbids even as an entity, and what reorders a line. */
const UNFIT = /[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff\u202a-\u202e\u2066-\u2069]/gu;

/** Attributes must be quoted in the template. */
export function markup(parts: TemplateStringsArray, ...contents: MarkupContent[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + sourceOf(contents[index - 1]) + part));
}

function sourceOf(content: MarkupContent): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  if (content === false || content === null || content === undefined) return "";
  return String(content)
    .replace(UNFIT, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
