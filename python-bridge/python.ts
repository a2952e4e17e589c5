// Which Python runs, and how it finds our helper.
import { readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findProgram } from '../solvers/external/inspect.js';

export const HELPER_FOLDER = fileURLToPath(new URL('./py', import.meta.url));

export function namedPython(): string | undefined {
  const named = process.env.NUCBENCH_PYTHON;
  return named ? (findProgram(named) ?? named) : undefined;
}

export function pythonCommand(): string {
  return namedPython() ?? 'python3';
}

export function pythonEnvironment(): Record<string, string> {
  return {
    PYTHONPATH: [HELPER_FOLDER, process.env.PYTHONPATH].filter(Boolean).join(delimiter),
    // Python would otherwise leave __pycache__ folders beside the user's solver.
    PYTHONDONTWRITEBYTECODE: '1',
  };
}

export function usesHelper(script: string): boolean {
  return /^[ \t]*(from|import( [\w. ,]*,)?) +nucbench\b/m.test(readFileSync(script, 'latin1'));
}
