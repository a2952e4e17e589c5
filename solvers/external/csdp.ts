import { numberAfter } from './program-solver.js';
import {
  INPUT_FILE,
  type Outcome,
  OUTPUT_FILE,
  type SdpProgram,
  sdpSolver,
} from './sdp-program.js';

// Only the exit code can be trusted: CSDP prints "Success" for infeasible problems too.
// It also swaps SDPA's primal and dual.
const EXITS: Record<number, [Outcome, string]> = {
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

export const csdpProgram: SdpProgram = {
  command: 'csdp',
  debianPackage: 'coinor-csdp',
  versionArgs: [],
  versionPattern: /CSDP (\d[\d.]*)/,
  maxVariables: 23_169,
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
