// The solvers that ship with nucbench. A new one is one file and one line here.
import { ENCODINGS } from '../../solvers/cone/encodings.js';
import { estimate, work } from '../../solvers/conic/estimate.js';
import type { Estimator } from '../../solvers/external/program-solver.js';
import type { FormName, Shape } from '../../solvers/solver.js';
import { count, oneOf, type Rule, text } from '../support/options.js';
import type { SolverSource } from '../worker/protocol.js';

export interface CatalogueEntry {
  readonly about: string;
  readonly kind: SolverSource['kind'];
  /** Relative to the compiled tree. `check` reads this field of older releases, so it must stay. */
  readonly module: string;
  readonly options: Record<string, Rule<unknown>>;
  /** Options that are not listed go to the solver unchecked. */
  readonly anyOption?: boolean;
  /** The option that the part after the colon in "name:value" sets. */
  readonly variant?: string;
  /** The default encoding of (29) and (31), for solvers of cone programs. */
  readonly encoding?: string;
  readonly forms?: readonly FormName[];
  /** Whether it takes a weight matrix. */
  readonly weights?: boolean;
  /** For a module that may not fit in memory. A program has its own. */
  readonly estimate?: Estimator;
  /** The multiplications of a solve, for a module that makes far more than the others. */
  readonly work?: (shape: Shape) => number;
}

const word: Rule<string> = {
  wanted: 'a name of letters, digits and underscores',
  read: (given) => (typeof given === 'string' && /^\w+$/.test(given) ? given : undefined),
  json: { type: 'string' },
};
const iterative = { maxIterations: count };
const sdp = {
  kind: 'program',
  options: { encoding: oneOf(ENCODINGS) },
  variant: 'encoding',
  encoding: 'arrow',
  weights: true,
} as const;

export const CATALOGUE: Readonly<Record<string, CatalogueEntry>> = {
  vns: {
    about: "the paper's variant of Nesterov's smooth method",
    kind: 'module',
    module: 'solvers/vns/vns.js',
    options: { ...iterative, gamma: oneOf(['auto', 'paper']) },
    variant: 'gamma',
  },
  smooth: {
    about: "Nesterov's smoothing of (33) and (38), for loose tolerances",
    kind: 'module',
    module: 'solvers/smooth/smooth.js',
    options: { ...iterative, gamma: oneOf(['auto', 'paper']) },
    variant: 'gamma',
  },
  ipm: {
    about: 'an interior-point method that uses the structure',
    kind: 'module',
    module: 'solvers/ipm/ipm.js',
    weights: true,
    options: iterative,
    forms: ['penalised', 'radius', 'residual'],
  },
  factored: {
    about: 'works on the factors of X, so its cost follows the rank of the solution',
    kind: 'module',
    module: 'solvers/factored/factored.js',
    options: iterative,
    forms: ['penalised', 'radius', 'residual'],
  },
  conic: {
    about: 'a general interior-point method on the cone program, standing in for SDPT3',
    kind: 'module',
    module: 'solvers/conic/conic.js',
    options: iterative,
    encoding: 'native',
    weights: true,
    estimate,
    work,
  },
  fista: {
    about: 'accelerated proximal gradient with restarts',
    kind: 'module',
    module: 'solvers/proximal/fista.js',
    weights: true,
    options: iterative,
  },
  admm: {
    about: 'ADMM with adaptive ρ and Anderson acceleration',
    kind: 'module',
    module: 'solvers/proximal/admm.js',
    weights: true,
    options: iterative,
  },
  csdp: { about: 'CSDP on the cone program', module: 'solvers/external/csdp.js', ...sdp },
  sdpa: { about: 'SDPA on the cone program', module: 'solvers/external/sdpa.js', ...sdp },
  dsdp: { about: 'DSDP on the cone program', module: 'solvers/external/dsdp.js', ...sdp },
  sdpt3: {
    about: "SDPT3, the paper's opponent, under MATLAB or Octave",
    kind: 'program',
    module: 'matlab-bridge/sdpt3.js',
    options: { interpreter: text },
    encoding: 'native',
    weights: true,
  },
  sedumi: {
    about: 'SeDuMi on the cone program, under MATLAB or Octave',
    kind: 'program',
    module: 'matlab-bridge/sedumi.js',
    options: { interpreter: text },
    encoding: 'native',
    weights: true,
  },
  cvxpy: {
    about: "a solver of CVXPY on CVXPY's own encoding: SCS, or as in cvxpy:CVXOPT",
    kind: 'program',
    module: 'python-bridge/cvxpy.js',
    options: { solver: word },
    variant: 'solver',
    anyOption: true,
    weights: true,
  },
};

export function catalogueEntry(name: string): CatalogueEntry | undefined {
  return Object.hasOwn(CATALOGUE, name) ? CATALOGUE[name] : undefined;
}
