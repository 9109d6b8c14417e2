/**
 * A link holds the text of a scenario in its fragment, which a browser sends to no server. Its length in
 * bytes comes first, since a text that was cut short may still be a valid scenario, but another one.
 */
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
  const bytes = bytesOf(encoded.replaceAll("-", "+").replaceAll("_", "/"));
  if (bytes.length !== Number(length)) throw new Error("the link has another length than it says");
  return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
}

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
