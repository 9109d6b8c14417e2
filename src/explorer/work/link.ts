/**
 * A link holds the text of a scenario in its fragment, which a browser sends to no server. Its length in
 * bytes comes first, since a text that was cut short may still be a valid scenario, but another one.
 */
import { fromBase64 } from "../../base64.js";

const PREFIX = "#scenario=";

export function linkTo(text: string): string {
  const binary = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
  const encoded = btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${location.href.replace(/#.*/s, "")}${PREFIX}${binary.length}.${encoded}`;
}

/** Undefined if the address has no scenario. Throws if it has one that is damaged. */
export function linkedText(): string | undefined {
  if (!location.hash.startsWith(PREFIX)) return undefined;
  const [length, encoded] = location.hash.slice(PREFIX.length).split(".");
  const bytes = fromBase64(encoded.replaceAll("-", "+").replaceAll("_", "/"));
  if (bytes.length !== Number(length)) throw new Error("the link has another length than it says");
  return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
}
