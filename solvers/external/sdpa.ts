import { numberAfter } from './program-solver.js';
import {
  INPUT_FILE,
  type Termination,
  OUTPUT_FILE,
  type SdpProgram,
  sdpSolver,
} from './sdp-program.js';

const PARAMETER_FILE = 'param.sdpa';

// SDPA exits with 0 on nearly every failure. Phases not listed here may hold an accurate answer.
const INFEASIBLE_PHASES: Record<string, Termination> = {
  pINF_dFEAS: 'primal infeasible',
  dUNBD: 'primal infeasible',
  pdINF: 'primal infeasible',
  pFEAS_dINF: 'dual infeasible',
  pUNBD: 'dual infeasible',
};

/** The file is positional, and each value needs text after it. */
function parameters(gap: number): string {
  const values = {
    maxIteration: 100,
    epsilonStar: gap,
    lambdaStar: 100,
    omegaStar: 2,
    lowerBound: -1e10,
    upperBound: 1e10,
    // SDPA's own "fast" preset. With the default steps it tends to stop short, near 1e-7.
    betaStar: 0.01,
    betaBar: 0.02,
    gammaStar: 0.95,
    epsilonDash: gap,
    xPrint: '%+.16e',
    XPrint: 'NOPRINT',
    YPrint: 'NOPRINT',
    infPrint: '%+.16e',
  };
  return Object.entries(values)
    .map(([name, value]) => `${value} ${name}\n`)
    .join('');
}

export const sdpaProgram: SdpProgram = {
  command: 'sdpa',
  debianPackage: 'sdpa',
  versionArgs: ['--version'],
  versionPattern: /Version (\d[\d.]*)/,
  copies: { schur: 0.5, blocks: 12 },
  prepare: (gap, threads) => ({
    args: ['-ds', INPUT_FILE, '-o', OUTPUT_FILE, '-p', PARAMETER_FILE, '-numThreads', `${threads}`],
    files: { [PARAMETER_FILE]: parameters(gap) },
  }),
  read({ output }, solution) {
    if (output.includes('Memory Exhausted')) {
      return { outcome: 'out of memory', verdict: 'memory exhausted' };
    }
    const phase = /^phase\.value\s*=\s*(\w+)/m.exec(solution)?.[1];
    if (!phase) return { outcome: 'error', verdict: 'no phase in its output' };
    return {
      outcome: INFEASIBLE_PHASES[phase] ?? 'finished',
      verdict: phase,
      x: /^xVec =\s*(\{[^}]*\})/m.exec(solution)?.[1],
      iterations: numberAfter(/^\s*Iteration =/, solution),
      seconds: numberAfter(/main loop time =/, output),
    };
  },
};

export default sdpSolver(sdpaProgram);
