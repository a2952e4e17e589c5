import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SolverDefinition } from '../../harness/suite/schema.js';
import { InputError } from '../../solvers/input-error.js';
import { parseJsonAsWritten } from '../../solvers/option-values.js';
import { FORM_NAMES } from '../../solvers/problem/form.js';
import type { FormName, SolverOptions } from '../../solvers/solver.js';
import {
  type LimitFlags,
  limitsOf,
  listOf,
  nonEmpty,
  tolerance,
  withLimitFlags,
} from '../arguments.js';
import { EXIT } from '../exit-codes.js';
import { print, showProgress } from '../output.js';

const DEFAULT_SECONDS = 20;
/** As a suite writes the numbers that JSON lacks. */
const YAML_NUMBERS: Record<string, number> = { '.inf': Infinity, '-.inf': -Infinity, '.nan': NaN };

interface Flags
  extends
    LimitFlags,
    Pick<SolverDefinition, 'forms' | 'options' | 'input' | 'sources' | 'weights'> {
  readonly tolerance: number;
  readonly effort?: string;
}

function formName(text: string): FormName {
  const name = FORM_NAMES.find((known) => known === text);
  if (!name) throw new InvalidArgumentError(`The forms are ${FORM_NAMES.join(', ')}.`);
  return name;
}

function jsonOrText(text: string): unknown {
  if (Object.hasOwn(YAML_NUMBERS, text)) return YAML_NUMBERS[text];
  try {
    return parseJsonAsWritten(text);
  } catch {
    return text;
  }
}

/** Adds NAME=VALUE, or a whole JSON object, to the options so far. */
function moreOptions(text: string, earlier: SolverOptions = {}): SolverOptions {
  const whole = text.trimStart().startsWith('{') && jsonOrText(text);
  if (typeof whole === 'object') return { ...earlier, ...whole };
  const [, name, value] = /^([^={]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It must be NAME=VALUE, or a JSON object.');
  return { ...earlier, [name]: jsonOrText(value!) };
}

/** The name of an option, or a mapping as a suite would write it. */
async function effortOf(text: string | undefined): Promise<unknown> {
  if (!text?.trimStart().startsWith('{')) return text;
  const { parseDocument } = await import('yaml');
  const document = parseDocument(text, { prettyErrors: false });
  if (document.errors[0]) throw new InputError(`--effort: ${document.errors[0].message}`);
  return document.toJS();
}

async function conform(word: string, flags: Flags): Promise<void> {
  const { conforms, runConformance } = await import('../../harness/suite/conformance.js');
  const { resolveSolver } = await import('../../harness/registry/resolve.js');
  const { solverFromObject } = await import('../../harness/suite/source.js');
  const { specsOf } = await import('../../harness/suite/solver-entries.js');
  const { figure, numbers, wholeNumber, words } = await import('../../reports/tables/table.js');
  const { toTerminal } = await import('../../reports/tables/terminal.js');
  const limits = limitsOf(flags, DEFAULT_SECONDS);
  const { forms, options, input, sources, weights, effort } = flags;
  const entry = {
    solver: word,
    forms,
    options,
    input,
    sources,
    weights,
    effort: await effortOf(effort),
  };
  const [spec] = specsOf(solverFromObject(entry, (path) => `--${path.map(String).join(' ')}`));
  const solver = await resolveSolver(spec!, { folder: process.cwd() }, limits);
  if (solver.obstacle?.status === 'unavailable') {
    throw new InputError(`${solver.name} is ${solver.obstacle.message}`);
  }

  const records = await runConformance(solver, flags.tolerance, limits, showProgress);
  const rows = records.map(({ instance, status, error, iterations, message = '' }) => ({
    cells: [
      instance.name,
      status,
      figure(error, (value) => value.toExponential(1)),
      figure(iterations, wholeNumber),
      message,
    ],
  }));
  const failed = records.filter((record) => !conforms(record)).length;
  const title = `${solver.name} ${failed > 0 ? `fails ${failed} of ${records.length} cases` : 'conforms'} at tolerance ${flags.tolerance}`;
  print(
    toTerminal({
      id: 'conformance',
      title,
      columns: [...words('Case', 'Status'), ...numbers('Error', 'Iterations'), ...words('Why')],
      rows,
    }),
  );
  if (failed > 0) process.exitCode = EXIT.notGood;
}

export function addConform(program: Command): void {
  const command = program
    .command('conform')
    .description('run the conformance suite on a solver')
    .argument('<solver>', 'a name or a path')
    .option('--tolerance <error>', 'relative to the optimum', tolerance, 1e-6)
    .option('--forms <names>', 'those that it solves, if it does not say', listOf(formName))
    .option('--weights', 'it honours a weight matrix, if it does not say')
    .option(
      '--options <name=value>',
      'for the solver; repeat it, or give a JSON object',
      moreOptions,
    )
    .option(
      '--effort <option>',
      'a count to raise until the referee accepts, or a mapping: "{option: tol, factor: 0.1}"',
      nonEmpty,
    )
    .option('--sources <paths>', "a .m solver's toolboxes", listOf(nonEmpty))
    .addOption(
      new Option('--input <kind>', 'with original, it gets A and B').choices([
        'reduced',
        'original',
      ]),
    );
  withLimitFlags(command, `${DEFAULT_SECONDS}s`).action(conform);
}
