// A suite as written, checked against the schema, with a way to say where in it a mistake is.
import { basename, dirname, extname, resolve } from 'node:path';
import { isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { readText } from '../../formats/text.js';
import { didYouMean, InputError, messageOf } from '../../solvers/input-error.js';
import { asFloat, asInteger, mapScalars } from '../../solvers/option-values.js';
import { keysAt, type SolverDefinition, type SuiteDefinition, suiteSchema } from './schema.js';

const MAX_SUITE_BYTES = 2 ** 20;

export type KeyPath = readonly PropertyKey[];
type Locate = (path: KeyPath) => string;

export interface SuiteSource {
  readonly definition: SuiteDefinition;
  readonly name: string;
  /** Where its relative paths start. */
  readonly folder: string;
  readonly locate: Locate;
}

function showPath(path: KeyPath): string {
  return (
    path
      .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
      .join('')
      .slice(1) || 'the suite'
  );
}

function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>(
    (value, step) => (value as Record<PropertyKey, unknown> | undefined)?.[step],
    root,
  );
}

/** Of a union's alternatives, the one that was meant is the one whose type the value has. */
function explain(
  issue: z.core.$ZodIssue,
  root: unknown,
  prefix: KeyPath = [],
): { path: KeyPath; message: string } {
  const path = [...prefix, ...issue.path];
  const value = valueAt(root, path);
  if (issue.code === 'invalid_union') {
    const alternatives = issue.errors.map(firstIssue);
    const meant =
      typeof value === 'object' && value !== null
        ? alternatives.findLast((inner) => inner.path.length > 0 || inner.code !== 'invalid_type')
        : undefined;
    return explain(meant ?? alternatives[0]!, root, path);
  }
  if (issue.code === 'unrecognized_keys') {
    const key = issue.keys[0]!;
    return {
      path: [...path, key],
      message: `unknown key "${key}"${didYouMean(key, keysAt(path)) || `; the keys here are ${keysAt(path).join(', ')}`}`,
    };
  }
  if (value === undefined) return { path, message: 'this key is required' };
  if (issue.code === 'custom') return { path, message: issue.message };
  if (issue.code === 'invalid_value') {
    const known = issue.values.map(String);
    return {
      path,
      message: `${JSON.stringify(value)} is not one of ${known.join(', ')}${typeof value === 'string' ? didYouMean(value, known) : ''}`,
    };
  }
  const shown =
    typeof value === 'object'
      ? ''
      : ` (found ${typeof value === 'number' ? value : JSON.stringify(value)})`;
  return { path, message: issue.message.replace(/^Invalid input: /, '') + shown };
}

/** A misspelt key is also a missing one, and the misspelling is the better message. */
function firstIssue(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue {
  return issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
}

function validate(value: unknown, locate: Locate): SuiteDefinition {
  const parsed = suiteSchema.safeParse(value);
  if (parsed.success) return parsed.data;
  const { path, message } = explain(firstIssue(parsed.error.issues), value);
  throw new InputError(`${locate(path)}: ${message}`);
}

export function suiteFromObject(
  value: unknown,
  folder: string,
  locate: Locate = showPath,
): SuiteSource {
  const definition = validate(value, locate);
  return { definition, name: definition.name ?? 'suite', folder, locate };
}

/** A solver's entry that comes from somewhere else than a suite, checked as a suite would check it. */
export function solverFromObject(entry: object, locate: Locate): SolverDefinition {
  const suite = { instances: [{ generator: 'uniform' }], solvers: [entry] };
  return validate(suite, (path) => locate(path.slice(2))).solvers[0] as SolverDefinition;
}

/** `exact` is the suite with its integers as bigints. A solver's options must tell 1 from 1.0. */
function withOptionsAsWritten(exact: unknown): unknown {
  const plain = mapScalars(exact, (one) => (typeof one === 'bigint' ? Number(one) : one));
  const asWritten = (one: unknown): unknown =>
    typeof one === 'bigint' ? asInteger(one) : typeof one === 'number' ? asFloat(one) : one;
  const solvers = valueAt(plain, ['solvers']);
  (Array.isArray(solvers) ? solvers : []).forEach((entry: Record<string, unknown>, index) => {
    for (const key of ['options', 'grid']) {
      const given = valueAt(exact, ['solvers', index, key]);
      if (typeof given === 'object') entry[key] = mapScalars(given, asWritten);
    }
  });
  return plain;
}

export function suiteFromFile(file: string): SuiteSource {
  const lineCounter = new LineCounter();
  const document = parseDocument(readText(file, MAX_SUITE_BYTES).text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    intAsBigInt: true,
  });
  const [syntax] = document.errors;
  if (syntax) {
    throw new InputError(
      `${file}, line ${lineCounter.linePos(syntax.pos[0]).line}: ${syntax.message}`,
    );
  }

  // A count is often written as 1e4, so only a decimal point makes a whole number a float.
  visit(document, {
    Scalar(_, node) {
      const isCount = Number.isSafeInteger(node.value) && !node.source?.includes('.');
      if (isCount) node.value = BigInt(node.value as number);
    },
  });

  const offsetOf = (path: KeyPath): number => {
    if (path.length === 0) return 0;
    const parent: unknown = document.getIn(path.slice(0, -1), true);
    const node: unknown = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
      : document.getIn(path, true);
    return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(path.slice(0, -1));
  };
  const locate: Locate = (path) =>
    `${file}, line ${lineCounter.linePos(offsetOf(path)).line}: ${showPath(path)}`;
  let value: unknown;
  try {
    value = withOptionsAsWritten(document.toJS());
  } catch (error) {
    throw new InputError(`${file}: ${messageOf(error)}`);
  }
  const definition = validate(value, locate);
  return {
    definition,
    name: definition.name ?? basename(file, extname(file)),
    folder: dirname(resolve(file)),
    locate,
  };
}

/** Runs `work`, and puts the place in the suite before any complaint. */
export function at<Result>({ locate }: SuiteSource, path: KeyPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) error.message = `${locate(path)}: ${error.message}`;
    throw error;
  }
}
