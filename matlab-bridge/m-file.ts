// A user's .m file as a solver. docs/plugins.md gives its signature.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { packProblem } from '../solvers/external/live-call.js';
import type { ProgramSolver } from '../solvers/external/program-solver.js';
import { callBridge, inspectInterpreter } from './interpreter.js';
import { packOptions } from './pack-options.js';

const STAND_IN_NAME = 'nucbench_renamed_solver';

/** What a comment such as "% nucbench forms: penalised" says. */
function declared(source: string, key: 'forms' | 'version' | 'weights'): string | undefined {
  return new RegExp(`^[ \\t]*[%#]+[ \\t]*nucbench ${key}:(.*)`, 'im').exec(source)?.[1]!.trim();
}

/**
 * How many outputs to ask for. A function that declares varargout and never sets it fails when it is
 * asked for a second output, but only after the whole solve, so that case is read from its source.
 */
function mostOutputs(source: string): number {
  const code = source.replace(/^\s*[%#].*/gm, '');
  const onlyX = /^\s*function\s*\[\s*\w+[\s,]+varargout\s*\]/.test(code);
  return onlyX && code.match(/\bvarargout\b/g)!.length === 1 ? 1 : 2;
}

export default function mFileSolver([path, ...toolboxes]: readonly string[]): ProgramSolver {
  const folders = [dirname(path!), ...toolboxes];
  const source = readFileSync(path!, 'utf8');
  return {
    live: true,
    async inspect(options) {
      const interpreter = await inspectInterpreter(options, folders);
      if (!interpreter.installed) return interpreter;
      return {
        ...interpreter,
        version: [declared(source, 'version'), interpreter.version].filter(Boolean).join(', '),
        forms: declared(source, 'forms')?.split(/[\s,]+/),
        weights: /^(true|yes)$/i.test(declared(source, 'weights') ?? ''),
      };
    },
    async solve(problem, context, host) {
      let name = basename(path!, '.m');
      // A function is called by its file's name, which then has to be an identifier.
      if (!/^[A-Za-z]\w*$/.test(name)) {
        name = STAND_IN_NAME;
        const standIn = join(host.folder, `${name}.m`);
        if (!existsSync(standIn)) copyFileSync(path!, standIn);
      }
      const input = packProblem(problem, context, host);
      writeFileSync(join(host.folder, 'options.f64'), packOptions(context.options));
      const env = {
        NUCBENCH_FUNCTION: name,
        NUCBENCH_OUTPUTS: `${mostOutputs(source)}`,
      };
      const { values, ...answer } = await callBridge(
        { entry: 'nucbench_plugin', input, folders, env },
        context.options,
        host,
      );
      return { ...answer, X: values };
    },
  };
}
