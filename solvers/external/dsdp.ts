import { numberAfter } from './program-solver.js';
import {
  INPUT_FILE,
  type Termination,
  OUTPUT_FILE,
  type SdpProgram,
  sdpSolver,
} from './sdp-program.js';

/** DSDP exits with 0 and prints "Converged" for infeasible problems too. Its dual is SDPA's primal. */
function outcomeOf(output: string): Termination {
  if (/Memory Error|Out of memory/i.test(output)) return 'out of memory';
  if (/Dual Unbounded|Primal Infeasible/.test(output)) return 'dual infeasible';
  if (/Primal Unbounded|Dual Infeasible/.test(output)) return 'primal infeasible';
  // It then writes its starting point as if it were a solution.
  return output.includes('Infeasible Starting Point') ? 'error' : 'finished';
}

export const dsdpProgram: SdpProgram = {
  command: 'dsdp5',
  debianPackage: 'dsdp',
  versionArgs: [],
  copies: { schur: 0.5, blocks: 0.5 },
  // It prints every tenth iteration unless told otherwise, which would hide the count.
  prepare: (gap) => ({
    args: [INPUT_FILE, '-save', OUTPUT_FILE, '-gaptol', `${gap}`, '-print', '1'],
    files: {},
  }),
  read({ exitCode, output }, solution) {
    const outcome = outcomeOf(output);
    const lastIteration = [...output.matchAll(/^(\d+)\s+\S+e[-+]\d+\s/gm)].at(-1)?.[1];
    return {
      outcome: exitCode !== 0 && outcome === 'finished' ? 'error' : outcome,
      verdict: /^DSDP (Converged|Terminated[^.\n]*)/m.exec(output)?.[1] ?? 'no verdict',
      x: solution.split('\n', 1)[0],
      iterations: lastIteration === undefined ? undefined : Number(lastIteration),
      seconds: numberAfter(/DSDP Solve Time:/, output),
    };
  },
};

export default sdpSolver(dsdpProgram);
