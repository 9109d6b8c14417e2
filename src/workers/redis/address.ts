/** Where Redis is. No message repeats the URL: even a malformed one may hold a password. */
import { isIP } from "node:net";
import type { RedisOptions } from "ioredis";
import { ScenarioError } from "../../scenario/error.js";

export interface Address extends Pick<RedisOptions, "username" | "password" | "tls"> {
  readonly host: string;
  readonly port: number;
  readonly db: number;
}

const FORM =
  "Write redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS. " +
  "In a password, write %40 for @, %2F for /, %3F for ?, %23 for # and %25 for %.";

export function parseAddress(text: string): Address {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    if (/^rediss?:$/.test(protocol) && hostname !== "" && /^(\/\d{0,9})?$/.test(pathname) && search + hash === "") {
      const host = hostname.replace(/^\[|\]$/g, "");
      return {
        host,
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || undefined,
        tls: protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
      };
    }
  } catch {
    // Node's own error carries the text.
  }
  throw redisError("the URL is not valid (and is not shown, since it may hold a password)", FORM);
}

export function addressLabel({ host, port, db }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}${db === 0 ? "" : `/${db}`}`;
}

/** The command exits with 2. */
export function redisError(cause: string, remedy: string): ScenarioError {
  return new ScenarioError([{ key: "redis", cause, remedy }]);
}

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing is listening there",
  ENOTFOUND: "there is no such host",
  EAI_AGAIN: "the name of the host cannot be looked up",
  ETIMEDOUT: "it does not answer",
  ECONNRESET: "it closed the connection",
};

/** A server that does not know a command quotes its arguments, and these may be the password. */
export function describeError(error: unknown, { password }: Address): string {
  const { code = "", message = String(error) } = error as NodeJS.ErrnoException;
  const text = (CAUSES[code] ?? message).replace(/, with args beginning with.*/s, "").trim();
  return password === undefined ? text : text.replaceAll(password, "***");
}

/** Whether the user lacks a permission. Inside a script, Redis 7.0 and its successors each have their own words. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && /NOPERM|user executing the script can't|ACL failure in script/.test(error.message);
}

export function refusalError(error: unknown, address: Address): ScenarioError {
  const cause = `${addressLabel(address)} refuses what slotq needs: ${describeError(error, address)}`;
  return redisError(cause, "Give its user the permissions in docs/how-to/many-machines.md.");
}

export function connectionError(error: unknown, address: Address): ScenarioError {
  if (isRefusal(error)) return refusalError(error, address);
  const { code = "", message = "" } = error as NodeJS.ErrnoException;
  const label = addressLabel(address);
  if (/^(NOAUTH|WRONGPASS)/.test(message)) {
    const cause = address.password === undefined ? "asks for a password" : "refuses the user name or the password";
    return redisError(`${label} ${cause}`, FORM);
  }
  const remedy = /CERT|SIGNATURE/.test(code)
    ? "If a private authority signed its certificate, name that authority's file in NODE_EXTRA_CA_CERTS."
    : "Check that the server runs, and the URL: host, port, database, and rediss:// only for a server with TLS.";
  return redisError(`cannot connect to ${label}: ${describeError(error, address)}`, remedy);
}
