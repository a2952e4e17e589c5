// What a word in --solvers, or an entry in a suite, stands for.
import { basename, extname, resolve } from 'node:path';
import { parseCommandString } from 'execa';
import { namedPython } from '../../python-bridge/python.js';
import { PROTOCOL_FILES } from '../../solvers/external/command.js';
import { isExecutable } from '../../solvers/external/inspect.js';
import { didYouMean, InputError } from '../../solvers/input-error.js';
import { plainValues, readableValues } from '../../solvers/option-values.js';
import type { FormName, SolverOptions } from '../../solvers/solver.js';
import { isFile } from '../support/files.js';
import { CATALOGUE, catalogueEntry, type CatalogueEntry } from './catalogue.js';

/** An option to raise until the referee accepts: `from`, then times `factor`, and so on. */
export interface Effort {
  readonly option: string;
  readonly from: number;
  readonly factor: number;
  readonly budgetSeconds?: number;
}

export interface SolverSpec {
  /** A built-in name, a path, or "cmd:" and a command line. */
  readonly solver?: string;
  readonly command?: readonly string[];
  readonly name?: string;
  readonly options?: SolverOptions;
  /** Those of the options that a grid set. */
  readonly gridPoint?: SolverOptions;
  readonly effort?: Effort;
  readonly forms?: readonly FormName[];
  /** Whether a plug-in honours a weight matrix, if it does not say so itself. */
  readonly weights?: boolean;
  /** Further files and folders whose change invalidates stored runs. */
  readonly sources?: readonly string[];
  /** With `original`, the solver gets A and B, and returns U. */
  readonly input?: 'reduced' | 'original';
  /** Overrides the suite's setting. */
  readonly absolute?: boolean;
}

export type Target =
  | {
      readonly kind: 'built-in';
      readonly name: string;
      readonly entry: CatalogueEntry;
      readonly options: SolverOptions;
    }
  | { readonly kind: 'module' | 'm-file'; readonly path: string }
  | {
      readonly kind: 'command';
      readonly written: readonly string[];
      readonly argv: readonly string[];
      readonly name: string;
    };

export class MissingSolverError extends InputError {}

const MODULE_EXTENSIONS = ['.ts', '.mts', '.js', '.mjs', '.cjs'];
const INTERPRETERS: Record<string, string> = {
  '.py': 'python3',
  '.jl': 'julia',
  '.r': 'Rscript',
  '.sh': 'sh',
};

function builtIn(word: string, given: SolverOptions = {}): Target | undefined {
  const [name, variant] = word.split(/:(.*)/s) as [string, string?];
  const entry = catalogueEntry(name);
  if (!entry) return undefined;
  if (variant !== undefined && !entry.variant) {
    throw new InputError(`"${word}": ${name} has no variants`);
  }
  const options = variant === undefined ? given : { ...given, [entry.variant!]: variant };
  const known = Object.keys(entry.options);
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key)) {
      if (entry.anyOption) continue;
      throw new InputError(
        `${name} has no option "${key}"; it has ${known.join(', ')}${didYouMean(key, known)}`,
      );
    }
    const rule = entry.options[key]!;
    if (rule.read(plainValues(value)) === undefined) {
      throw new InputError(
        `${name}: ${JSON.stringify(readableValues(value))} is not a valid ${key} (it must be ${rule.wanted})`,
      );
    }
  }
  return { kind: 'built-in', name, entry, options };
}

/** Solvers run in a folder of their own, so arguments that name files are made absolute. */
function command(written: readonly string[], folder: string): Target {
  if (!written[0]) throw new InputError('the command is empty');
  const argv = written.map((arg, index) => {
    if (PROTOCOL_FILES.includes(arg)) return arg;
    const path = resolve(folder, arg);
    const explicit = /^\.\.?\//.test(arg);
    if (explicit && index === 0 && !isFile(path)) {
      throw new MissingSolverError(`there is no solver at ${path}`);
    }
    return explicit || (isFile(path) && (index > 0 || arg.includes('/'))) ? path : arg;
  });
  const main = argv.slice(1).find((arg) => arg.startsWith('/') && isFile(arg)) ?? argv[0]!;
  return { kind: 'command', written, argv, name: basename(main, extname(main)) };
}

/** Relative paths start from `folder`. */
export function targetOf(spec: SolverSpec, folder: string): Target {
  if (spec.command) return command(spec.command, folder);
  const word = spec.solver ?? '';
  if (word.startsWith('cmd:')) return command(parseCommandString(word.slice(4)), folder);
  const known = builtIn(word, spec.options);
  if (known && spec.input === 'original') {
    throw new InputError(`${word} works on the reduced problem; "input: original" is for plug-ins`);
  }
  // Only to check that the option is one of its own.
  if (known && spec.effort) builtIn(word, { [spec.effort.option]: spec.effort.from });
  if (known) return known;

  const path = resolve(folder, word);
  if (!isFile(path)) {
    if (/[./]/.test(word)) throw new MissingSolverError(`there is no solver at ${path}`);
    const names = Object.keys(CATALOGUE);
    throw new InputError(
      `unknown solver "${word}"; use ${names.join(', ')} or a path${didYouMean(word.split(':')[0]!, names)}`,
    );
  }
  const extension = extname(path).toLowerCase();
  if (MODULE_EXTENSIONS.includes(extension)) return { kind: 'module', path };
  if (extension === '.m') return { kind: 'm-file', path };
  const named = extension === '.py' ? namedPython() : undefined;
  const interpreter = isExecutable(path) && !named ? [] : [named ?? INTERPRETERS[extension]];
  if (interpreter.includes(undefined)) {
    throw new InputError(
      `${path} is not executable, and is not a module, an .m file or a known kind of script`,
    );
  }
  return command(
    [...(interpreter as string[]), /^\.{0,2}\//.test(word) ? word : `./${word}`],
    folder,
  );
}
