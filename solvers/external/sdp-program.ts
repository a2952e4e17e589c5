// All that CSDP, SDPA and DSDP have in common: each reads an SDPA file and writes a vector x.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Encoding, programSize } from '../cone/encodings.js';
import { toSdpaFormat } from '../cone/sdpa-format.js';
import type { SolverOptions } from '../solver.js';
import { askProgram, debianVersion, findProgram } from './inspect.js';
import {
  describeEnd,
  type Host,
  OutOfMemoryError,
  type ProgramRun,
  type ProgramSolver,
  type Timing,
  timingOf,
} from './program-solver.js';
import { scaledProgram } from './scaled-program.js';

// Short and relative, because DSDP cuts longer paths and can then loop for ever.
export const INPUT_FILE = 'in.dat-s';
export const OUTPUT_FILE = 'out.sol';

/** Primal and dual are meant as in SDPA. */
export type Termination =
  'finished' | 'primal infeasible' | 'dual infeasible' | 'out of memory' | 'error';

export interface Reading {
  readonly outcome: Termination;
  readonly verdict: string;
  /** The text that lists x. */
  readonly x?: string;
  readonly iterations?: number;
  readonly seconds?: number;
}

export interface SdpProgram {
  readonly command: string;
  readonly debianPackage: string;
  readonly versionArgs: readonly string[];
  readonly versionPattern?: RegExp;
  /** Why the installed build cannot take this many variables, if it cannot. */
  readonly refusal?: (variables: number) => string | undefined;
  /** Doubles held per entry of the Schur complement, and per entry of the blocks. */
  readonly copies: { readonly schur: number; readonly blocks: number };
  /** The arguments, and the settings files to write first. */
  prepare(relativeGap: number, threads: number): { args: string[]; files: Record<string, string> };
  read(run: ProgramRun, outputFile: string): Reading;
}

export interface SdpAnswer extends Omit<Reading, 'x' | 'seconds'>, Timing {
  readonly x: Float64Array;
}

export async function solveSdpaFile(
  program: SdpProgram,
  text: string,
  relativeGap: number,
  host: Host,
): Promise<SdpAnswer> {
  const { args, files } = program.prepare(relativeGap, host.threads);
  for (const [name, content] of Object.entries({ ...files, [INPUT_FILE]: text })) {
    writeFileSync(join(host.folder, name), content);
  }
  const outputPath = join(host.folder, OUTPUT_FILE);
  rmSync(outputPath, { force: true });
  const run = await host.run(program.command, args);
  const reading = program.read(
    run,
    existsSync(outputPath) ? readFileSync(outputPath, 'latin1') : '',
  );
  if (reading.outcome === 'out of memory') {
    throw new OutOfMemoryError(`${program.command} ran out of memory`);
  }
  if (reading.outcome === 'error' || (reading.outcome === 'finished' && !reading.x)) {
    throw new Error(
      `${program.command} gave no solution (${reading.verdict}); it ${describeEnd(run)}`,
    );
  }
  const x = Float64Array.from(reading.x?.match(/[^\s,{}]+/g) ?? [], Number);
  return { ...reading, x, ...timingOf(run, reading.seconds) };
}

function encodingOf(options: SolverOptions): Encoding {
  return (options.encoding as Encoding | undefined) ?? 'arrow';
}

export function sdpSolver(program: SdpProgram): ProgramSolver {
  const { command, copies } = program;
  return {
    async inspect() {
      const path = findProgram(command);
      if (!path) return { installed: false, hint: `sudo apt-get install ${program.debianPackage}` };
      const { output, blas } = await askProgram(path, program.versionArgs);
      return {
        installed: true,
        blas,
        version: program.versionPattern?.exec(output)?.[1] ?? (await debianVersion(path)),
      };
    },
    estimate(problem, options) {
      const { variables, blockEntries } = programSize(problem, encodingOf(options));
      const refusal = program.refusal?.(variables);
      return { bytes: 8 * (copies.schur * variables ** 2 + copies.blocks * blockEntries), refusal };
    },
    async solve(problem, { tolerance, options }, host) {
      const scaled = scaledProgram(problem, encodingOf(options), tolerance);
      const { x, outcome, ...answer } = await solveSdpaFile(
        program,
        toSdpaFormat(scaled.program),
        scaled.relativeGap,
        host,
      );
      if (outcome !== 'finished') {
        throw new Error(`${command} wrongly found the problem ${outcome} (${answer.verdict})`);
      }
      return { ...answer, X: scaled.extract(x) };
    },
  };
}
