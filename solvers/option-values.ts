// A solver's options on their way from a suite to the solver, through keys, records and Slurm's task
// files, which are all JSON. JSON loses some numbers: it has no infinity or NaN, rounds integers past
// 2⁵³, and writes 1.0 as 1, which Python then takes for an int. Such a number travels as its text.
import type { SolverOptions } from './solver.js';

interface NumberText {
  /** "1.0", "Infinity", "-Infinity", "NaN", or the digits of a large integer. */
  readonly $number: string;
}

const NUMBER_TEXT = /^(-?\d+(\.0)?|-?Infinity|NaN)$/;
/** An infinity becomes a number too large for a double, which is still valid JSON. */
const JSON_TEXT: Record<string, string> = { Infinity: '1e999', '-Infinity': '-1e999' };

function isMapping(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null);
}

function isNumberText(value: unknown): value is NumberText {
  return isMapping(value) && typeof value.$number === 'string' && NUMBER_TEXT.test(value.$number);
}

/** Replaces every value that is neither a list nor a mapping. */
export function mapScalars<Tree>(tree: Tree, replace: (scalar: unknown) => unknown): Tree {
  const map = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(map);
    if (!isMapping(value) || isNumberText(value)) return replace(value);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, map(inner)]));
  };
  return map(tree) as Tree;
}

/** A number that must arrive as a float, even if it is whole. */
export function asFloat(value: number): number | NumberText {
  const text = Object.is(value, -0) ? '-0' : String(value);
  if (!Number.isFinite(value)) return { $number: text };
  return /^-?\d+$/.test(text) ? { $number: `${text}.0` } : value;
}

export function asInteger(value: bigint): number | NumberText {
  return Number.isSafeInteger(Number(value)) ? Number(value) : { $number: String(value) };
}

function plain(scalar: unknown): unknown {
  if (!isNumberText(scalar)) return scalar;
  return /^-?\d+$/.test(scalar.$number) ? BigInt(scalar.$number) : Number(scalar.$number);
}

/** As JavaScript has them: numbers, and a bigint for an integer that no double holds. */
export function plainValues<Tree>(tree: Tree): Tree {
  return mapScalars(tree, plain);
}

/** The inverse of `plainValues`, but for whole floats, which JavaScript cannot tell from integers. */
export function portableValues<Tree>(tree: Tree): Tree {
  return mapScalars(tree, (scalar) => {
    if (typeof scalar === 'bigint') return asInteger(scalar);
    return typeof scalar === 'number' && !Number.isFinite(scalar) ? asFloat(scalar) : scalar;
  });
}

/** For records and names: a number where JSON holds it exactly, and otherwise its text. */
export function readableValues<Tree>(tree: Tree): Tree {
  return mapScalars(portableValues(plainValues(tree)), (scalar) =>
    isNumberText(scalar) ? scalar.$number : scalar,
  );
}

/** JSON with every number as it was written. NaN has no valid form, and is written as Python reads it. */
export function optionsAsJson(options: SolverOptions): string {
  const write = (value: unknown): string => {
    if (isNumberText(value)) return JSON_TEXT[value.$number] ?? value.$number;
    if (Array.isArray(value)) return `[${value.map(write).join(',')}]`;
    if (!isMapping(value)) return JSON.stringify(value) ?? 'null';
    const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
    return `{${given.map(([key, inner]) => `${JSON.stringify(key)}:${write(inner)}`).join(',')}}`;
  };
  return write(portableValues(options));
}

/** Reads JSON, and keeps each number as it was written. */
export function parseJsonAsWritten(text: string): unknown {
  // Checked first, so that the pattern below meets only well-formed strings and numbers.
  JSON.parse(text);
  return JSON.parse(
    text.replace(/"(?:\\.|[^"\\])*"|-?\d[\d.eE+-]*/g, (token) => {
      if (token.startsWith('"')) return token;
      if (token.includes('.')) return JSON.stringify(asFloat(Number(token)));
      // A count is often written as 1e4, and stays a whole number.
      return JSON.stringify(
        /e/i.test(token) ? portableValues(Number(token)) : asInteger(BigInt(token)),
      );
    }),
  );
}
