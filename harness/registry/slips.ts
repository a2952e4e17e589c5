// The usual mistakes in a wrapper of someone else's code. Their symptoms say little: Octave reports
// "invalid use of undefined value", and JavaScript often just returns X = 0. They are found by reading
// the wrapper's source, which can mislead, so they only ever add advice to a run that went wrong.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { usesHelper } from '../../python-bridge/python.js';
import { didYouMean } from '../../solvers/input-error.js';
import type { RunRecord } from '../records/record.js';
import { isFile } from '../support/files.js';
import { distinct } from '../support/statistics.js';
import type { SolverSpec } from './spec.js';

export interface Slip {
  readonly advice: string;
  /** Set if it matters only where the problem has no λ. */
  readonly withoutLambda?: boolean;
}

interface Language {
  /** Comments, and as the first group, the strings that may hold a comment's mark. */
  readonly comments: RegExp;
  /** Its group is the name under which the solver takes the problem. */
  readonly signature: RegExp;
  /** How it says that it solves the penalised form only. */
  readonly declaration: string;
  shadowing(path: string, code: string, toolboxes: readonly string[]): string[];
}

const MATLAB: Language = {
  comments: /((?<![\w)\].'])'[^'\n]*'|"[^"\n]*")|[%#].*/g,
  signature: /^\s*function\b[^(\n]*\(\s*(\w+)/,
  declaration: 'the comment "% nucbench forms: penalised"',
  shadowing(path, code, toolboxes) {
    const [folder, own] = [dirname(path), basename(path, '.m')];
    const beside = new Set(readdirSync(folder).filter((name) => name.endsWith('.m')));
    const hidden = toolboxes
      .filter((toolbox) => toolbox !== folder)
      .flatMap((toolbox) =>
        readdirSync(toolbox)
          .filter((name) => beside.has(name) && !/^(Contents|PKG_ADD)\b/.test(name))
          .map((name) => `${name} beside the wrapper hides ${join(toolbox, name)}; rename it`),
      );
    const body = code.replace(/^\s*function\b.*/gm, '');
    const callsItself = /^\w+$/.test(own) && new RegExp(`(?<![\\w.])${own}\\s*\\(`).test(body);
    return callsItself
      ? [
          `${own}.m calls ${own}, which is itself and not the function that it wraps; rename ${own}.m`,
        ]
      : hidden;
  },
};

const PYTHON: Language = {
  comments: /("""[^]*?"""|'[^'\n]*'|"[^"\n]*")|#.*/g,
  signature: /(?:def solve\(|serve\(\s*lambda)\s*(\w+)/,
  declaration: 'forms=["penalised"] in nucbench.serve',
  shadowing(path, code) {
    const imported = [...code.matchAll(/^[ \t]*(?:from +(\w+)|import +([^\n;]+))/gm)].flatMap(
      ([, from, list]) => from ?? list!.split(',').map((item) => /\w+/.exec(item)?.[0] ?? ''),
    );
    const isWrapper = (file: string): boolean =>
      isFile(file) && usesHelper(file) && /^(nucbench\.)?serve\(/m.test(readFileSync(file, 'utf8'));
    const hides = (name: string): boolean => {
      const file = join(dirname(path), `${name}.py`);
      return (
        file === path || (['nucbench', 'numpy'].includes(name) ? isFile(file) : isWrapper(file))
      );
    };
    return distinct(imported)
      .filter(hides)
      .map((name) => `"import ${name}" finds your ${name}.py and not the package; rename the file`);
  },
};

const JAVASCRIPT: Language = {
  comments: /('[^'\n]*'|"[^"\n]*"|`[^`]*`)|\/\/.*|\/\*[^]*?\*\//g,
  signature: /\bsolve\s*[:=]?\s*(?:async\s*)?(?:function\s*)?\(\s*(\w+|\{[^}]*\})/,
  declaration: "forms: ['penalised']",
  shadowing(path, code) {
    const imports = [...code.matchAll(/\bfrom\s*['"]\.\/([^'"]+)['"]/g)].map(([, name]) => name!);
    const own = basename(path);
    const isItself = (name: string): boolean =>
      name === own ||
      (!isFile(join(dirname(path), name)) &&
        name.replace(/\.m?js$/, '') === basename(path, extname(path)));
    return imports.filter(isItself).map((name) => `"./${name}" is ${own} itself; rename ${own}`);
  },
};

/** The names that a pattern such as `{ A, B: right, tol = 1 }` takes, but for those with a default. */
function destructured(pattern: string): string[] {
  return [...pattern.matchAll(/(?<=[{,])\s*(\w+)\s*(?::\s*\w+\s*)?(?=[,}])/g)].map(([, n]) => n!);
}

/** The fields that `code` reads from what the pattern `owner` matches, with no fallback. */
function requiredFields(code: string, owner: string): string[] {
  const all = (pattern: string): string[] =>
    [...code.matchAll(new RegExp(pattern, 'g'))].map(([, found]) => found!);
  const read = [
    ...all(`\\b(?:${owner})\\.(?!(?:get|items|keys|values|pop|copy|update|setdefault)\\()(\\w+)`),
    ...all(`\\b(?:${owner})\\[['"](\\w+)['"]\\]`),
    ...all(`(\\{[^{}]*\\})\\s*=\\s*(?:\\w+\\.)?(?:${owner})\\b(?!\\s*[.[])`).flatMap(destructured),
  ];
  const hasFallback = (name: string): boolean =>
    new RegExp(
      [
        `(isfield|hasattr|hasOwn|get|setdefault)\\([^)]*['"]${name}['"]`,
        `['"]${name}['"] +(not +)?in\\b`,
        `\\b(?:${owner})(\\.${name}|\\[['"]${name}['"]\\])\\s*(\\?|\\|\\||&&|[!=]== *undefined|=(?!=))`,
        `if \\(!?(\\w+\\.)?(?:${owner})\\.${name}\\)`,
      ].join('|'),
    ).test(code);
  return distinct(read).filter((name) => !hasFallback(name));
}

function wrongInput(fields: readonly string[], { input }: SolverSpec): string[] {
  const absent = input === 'original' ? ['diagonal', 'H'] : ['A', 'B'];
  const field = absent.find((name) => fields.includes(name));
  if (!field) return [];
  return [
    input === 'original'
      ? `it reads problem.${field}, but with "input: original" a solver gets A and B in its place`
      : `it reads problem.${field}, which needs "input: original" in the suite (for conform, --input original)`,
  ];
}

function missingOptions(code: string, { options = {}, effort }: SolverSpec): string[] {
  const given = [...Object.keys(options), ...(effort ? [effort.option] : [])];
  const aliases = [...code.matchAll(/(\w+)\s*=\s*\w+\.options\b(?!\s*[.[])/g)].map(([, n]) => n!);
  // A wrapper often builds a variable called options for the toolbox, which is not the suite's.
  const hasItsOwn = /(?<![.\w])options\s*=(?!=)/.test(code);
  const owner = [hasItsOwn ? '\\w+\\.options' : 'options', ...aliases].join('|');
  const inSignature = /\boptions\s*:\s*(\{[^{}]*\})\s*[,}]/.exec(code)?.[1] ?? '';
  return [...requiredFields(code, owner), ...destructured(inSignature)]
    .filter((name) => !given.includes(name))
    .map((name) => {
      const advice = `it reads the option ${name}, which is not set: give it under "options" or as "effort" (for conform, --options ${name}=VALUE)`;
      const misspelt = given.find((other) => didYouMean(other, [name]));
      return misspelt ? `${advice}; ${misspelt} is set, and may be a misspelling` : advice;
    });
}

/** `toolboxes` are the folders that are put on MATLAB's path after the wrapper's own. */
export function slipsIn(path: string, spec: SolverSpec, toolboxes: readonly string[] = []): Slip[] {
  const language = { '.m': MATLAB, '.py': PYTHON }[extname(path).toLowerCase()] ?? JAVASCRIPT;
  const code = readFileSync(path, 'utf8').replace(language.comments, '$1');
  const parameter = language.signature.exec(code)?.[1] ?? 'problem';
  const fields = parameter.startsWith('{')
    ? destructured(parameter)
    : requiredFields(code, parameter);
  const slips: Slip[] = [
    ...language.shadowing(path, code, toolboxes),
    ...wrongInput(fields, spec),
    ...missingOptions(code, spec),
  ].map((advice) => ({ advice }));
  if (fields.some((name) => /^lambda_?$/.test(name)) && !/\b(radius|residual)\b/.test(code)) {
    const advice = `it reads only lambda, and this problem has none: say so with ${language.declaration}`;
    slips.push({ advice, withoutLambda: true });
  }
  return slips;
}

/** A run's message, followed by advice if it went wrong in a way that a slip could explain. */
export function withAdvice(
  { status, message }: Pick<RunRecord, 'status' | 'message'>,
  { lambda }: { readonly lambda?: number },
  slips: readonly Slip[] = [],
): string | undefined {
  if (status !== 'failed' && status !== 'inaccurate') return message;
  const relevant = slips.filter(({ withoutLambda }) => !withoutLambda || lambda === undefined);
  if (relevant.length === 0) return message;
  const hint = `Hint: ${relevant.map(({ advice }) => advice).join('; ')}`;
  return message ? `${message.replace(/\.$/, '')}. ${hint}` : hint;
}
