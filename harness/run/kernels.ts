// Which kernels a run computes with. They follow from the sizes of its data, so a plan knows them.
import { type Kernels, nameOfKernels, WASM } from '../../solvers/native/active.js';
import {
  chooseKernels,
  type KernelRequest,
  type Sizes,
  workOfPreparation,
  workOfSolve,
} from '../../solvers/native/choose.js';
import type { Progress } from '../records/progress.js';
import type { RunRecord } from '../records/record.js';
import type { ResolvedSolver } from '../registry/resolve.js';

/** In multiplications. */
export function workOf({ spec, work }: ResolvedSolver, sizes: Sizes): number {
  if (spec.input === 'original') return workOfPreparation(sizes);
  const [rows, columns] = [Math.min(sizes.l, sizes.p), sizes.q];
  return work?.({ rows, columns }) ?? workOfSolve(rows, columns);
}

/** Undefined for a solver that brings its own arithmetic. */
export function kernelsOf(
  solver: ResolvedSolver,
  sizes: Sizes,
  request: KernelRequest,
  warn?: (text: string) => void,
): Kernels | undefined {
  const { kind, plugIn, kernels } = solver.source;
  if (kind !== 'module' || plugIn) return undefined;
  // `check` also runs the solvers of releases that have no native kernels.
  return kernels ? chooseKernels(request, workOf(solver, sizes), warn) : WASM;
}

export function namesOfKernels(
  solver: ResolvedSolver,
  sizes: Sizes,
  request: KernelRequest,
  warn?: (text: string) => void,
): Pick<RunRecord, 'kernels' | 'reductionKernels'> {
  const own = kernelsOf(solver, sizes, request, warn);
  return {
    kernels: own && nameOfKernels(own),
    reductionKernels: nameOfKernels(chooseKernels(request, workOfPreparation(sizes), warn)),
  };
}

/**
 * Holds any trial before the first run: it warns once of each library that is set aside, and throws
 * if native kernels cannot be had. Returns the names of the libraries that will be used.
 */
export function settleKernels(
  solvers: readonly ResolvedSolver[],
  data: readonly Sizes[],
  request: KernelRequest,
  progress?: Progress,
): string[] {
  const [warnings, names] = [new Set<string>(), new Set<string | undefined>()];
  for (const solver of solvers) {
    for (const sizes of data) {
      const found = namesOfKernels(solver, sizes, request, (text) => warnings.add(text));
      names.add(found.kernels).add(found.reductionKernels);
    }
  }
  for (const text of warnings) progress?.({ kind: 'warning', text });
  return [...names].filter((name): name is string => !!name && name !== nameOfKernels(WASM));
}
