/** The parameters as they stand in the text, and the range of a slider for each. */
import { isMap, isScalar, parseDocument } from "yaml";
import { parseScenario } from "../../index.js";
import { roundStep } from "../../round-step.js";
import { toDigits } from "../../scenario/to-digits.js";

export interface WrittenParameter {
  readonly name: string;
  /** Its value as written, such as `400/s`, and where that stands in the text. */
  readonly value: string;
  readonly from: number;
  readonly to: number;
  readonly isQuoted: boolean;
  /** The comment after it. */
  readonly remark: string;
}

export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly step: number;
  /** Whether it runs through powers of ten, as for a probability of 1e-9. The other fields are then exponents. */
  readonly isLogarithmic: boolean;
}

/** A number, and a unit or whatever else follows it. */
const QUANTITY = /^(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(.*)$/i;

export function parametersIn(text: string): WrittenParameter[] {
  const parameters = parseDocument(text, { logLevel: "silent" }).get("parameters", true);
  if (!isMap(parameters)) return [];
  return parameters.items.flatMap(({ key, value }) => {
    if (!isScalar(key) || !isScalar(value) || !value.range) return [];
    const [from, to] = value.range;
    const remark = value.comment?.trim() ?? "";
    return { name: String(key.value), value: value.source ?? "", from, to, isQuoted: value.type !== "PLAIN", remark };
  });
}

/** The text with another value for that parameter. What YAML would read as more than one value is quoted. */
export function withValue(text: string, name: string, value: string): string {
  const own = parametersIn(text).find((parameter) => parameter.name === name);
  if (!own) return text;
  const isPlain = /^[\w.(-][\w .%()*/^+-]*$/.test(value) && !(own.isQuoted && Number.isNaN(Number(value)));
  const gap = own.value === "" && text[own.from - 1] === ":" ? " " : "";
  return text.slice(0, own.from) + gap + (isPlain ? value : JSON.stringify(value)) + text.slice(own.to);
}

/** Undefined for an expression that does not begin with a number. */
export function quantityOf(value: string): { number: number; unit: string } | undefined {
  const [, digits, unit] = QUANTITY.exec(value) ?? [];
  return Number.isFinite(Number(digits)) ? { number: Number(digits), unit } : undefined;
}

/**
 * To about twice the value. The reader is asked whether the parameter may have a fraction, be 0 or exceed 1. If it cannot
 * tell, or there is no `text` to ask about, an integer is taken for a count and a fraction of 1 for a share.
 */
export function scaleOf(text: string | undefined, { name, value }: WrittenParameter): Scale | undefined {
  const quantity = quantityOf(value);
  if (!quantity) return undefined;
  const { number, unit } = quantity;
  if (number > 0 && number < 1e-3) {
    const exponent = Math.round(Math.log10(number));
    return { min: exponent - 3, max: Math.min(-1, exponent + 3), step: 0.25, isLogarithmic: true };
  }
  const allows = (other: number): boolean => text !== undefined && isValid(withValue(text, name, `${other}${unit}`));
  const whole = unit === "%" ? 100 : 1;
  const mayBeCount = Number.isInteger(number) && unit === "";
  const mayBeShare = number > 0 && number <= whole && ["", "%"].includes(unit);
  // The reader lets any value pass that only a file, a target or some of the variants would use.
  const canTell = (mayBeCount || mayBeShare) && !allows(-Math.abs(number) - 0.37);
  const isCount = mayBeCount && !(canTell && (allows(number + 0.37) || allows(number - 0.37)));
  const isShare = mayBeShare && !isCount && !(canTell && allows(1.01 * whole));
  const wanted = roundStep(2 * Math.abs(number) || (isCount ? 10 : 1));
  const max = isShare ? Math.min(whole, wanted) : Math.max(isCount ? 10 : 0, wanted);
  const fine = 10 ** Math.floor(Math.log10(max / 50));
  const step = isCount ? Math.max(1, fine) : fine;
  const mayBeZero = number === 0 || (isCount && canTell && allows(0));
  return { min: number < 0 ? -max : mayBeZero ? 0 : step, max, step, isLogarithmic: false };
}

export function positionOf(number: number, { isLogarithmic }: Scale): number {
  return isLogarithmic ? Math.log10(number) : number;
}

export function valueAt(position: number, { isLogarithmic }: Scale, unit: string): string {
  const digits = isLogarithmic ? toDigits(10 ** position, 2).toExponential() : toDigits(position, 12);
  return `${digits}${unit}`;
}

function isValid(text: string): boolean {
  try {
    parseScenario(text);
    return true;
  } catch {
    return false;
  }
}
