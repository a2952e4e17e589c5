import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from './inspect.js';
import { numberAfter } from './program-solver.js';
import {
  INPUT_FILE,
  type Termination,
  OUTPUT_FILE,
  type SdpProgram,
  sdpSolver,
} from './sdp-program.js';

// Only the exit code can be trusted: CSDP prints "Success" for infeasible problems too.
// It also swaps SDPA's primal and dual.
const EXITS: Record<number, [Termination, string]> = {
  0: ['finished', 'solved'],
  1: ['dual infeasible', 'certificate of infeasibility'],
  2: ['primal infeasible', 'certificate of infeasibility'],
  3: ['finished', 'reduced accuracy'],
  4: ['finished', 'iteration limit'],
  5: ['finished', 'stuck at the edge of primal feasibility'],
  6: ['finished', 'stuck at the edge of dual feasibility'],
  7: ['finished', 'lack of progress'],
  8: ['finished', 'singular matrix'],
  9: ['finished', 'NaN or infinity'],
  201: ['error', 'bad input'],
  204: ['error', 'cannot write the solution'],
  205: ['out of memory', 'out of memory'],
  206: ['error', 'too large or malformed'],
};

/** The limit of a build without BIT64, such as Debian's. */
const MAX_32_BIT_VARIABLES = 23_169;
const PROBE_TIMEOUT_MS = 10_000;

/** CSDP checks the size on reading a file's first line, so that line alone gets an answer at once. */
function hasLimit(): boolean {
  const folder = mkdtempSync(join(tmpdir(), 'nucbench-csdp-'));
  try {
    writeFileSync(join(folder, INPUT_FILE), `${MAX_32_BIT_VARIABLES + 1}\n`);
    const { stdout } = spawnSync(findProgram('csdp') ?? 'csdp', [INPUT_FILE], {
      cwd: folder,
      stdio: ['ignore', 'pipe', 'ignore'],
      timeout: PROBE_TIMEOUT_MS,
      killSignal: 'SIGKILL',
    });
    return String(stdout).includes('too large');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function refusal(variables: number): string | undefined {
  if (variables <= MAX_32_BIT_VARIABLES || !hasLimit()) return undefined;
  return `this build of csdp takes at most ${MAX_32_BIT_VARIABLES} variables, and this needs ${variables}; one compiled with BIT64 takes more`;
}

export const csdpProgram: SdpProgram = {
  command: 'csdp',
  debianPackage: 'coinor-csdp',
  versionArgs: [],
  versionPattern: /CSDP (\d[\d.]*)/,
  refusal,
  copies: { schur: 1, blocks: 8 },
  prepare(gap) {
    // Asked for feasibility as tight as the gap, CSDP gets stuck before it closes the gap.
    const feasibility = Math.min(1e-8, 100 * gap);
    const settings = `axtol=${feasibility}\natytol=${feasibility}\nobjtol=${gap}\n`;
    return { args: [INPUT_FILE, OUTPUT_FILE], files: { 'param.csdp': settings } };
  },
  read({ exitCode, output }, solution) {
    const [outcome, verdict] = EXITS[exitCode ?? -1] ?? ['error', 'crashed'];
    return {
      outcome,
      verdict,
      x: solution.split('\n', 1)[0],
      iterations: numberAfter(/^Iter:/, output),
    };
  },
};

export default sdpSolver(csdpProgram);
