// Warnings about what would surprise someone who fits a model.
import type { Dataset } from '../../formats/dataset.js';
import { listed } from '../../formats/delimited/format.js';
import type { Spelling } from '../../formats/spelling.js';
import { column, type Matrix, sum, sumOfSquares } from '../../solvers/linalg/matrix.js';
import { closedForm } from '../../solvers/problem/closed-form.js';
import { dualNorm, residualOf, zeroThreshold } from '../../solvers/problem/objective.js';
import { iterationBound } from '../../solvers/vns/bound.js';
import type { PreparedInstance, ReducedDataset } from '../instance/prepare.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import { defined, groupBy } from '../support/statistics.js';
import { threeDigits } from '../support/units.js';
import type { ErrorCurve } from './error-curve.js';

const UNEVEN_SCALES = 1e3;
const ILL_CONDITIONED = 1e6;
const SHOWN_COUNTERS = 3;
const HOPELESS_ITERATIONS = 1e9;

function namesWhere(
  matrix: Matrix,
  names: readonly string[],
  test: (values: Float64Array) => boolean,
): string[] {
  return names.filter((_, j) => test(column(matrix, j)));
}

function isConstant(values: Float64Array): boolean {
  return values.length > 1 && values.every((value) => value === values[0]);
}

function isFarFromCentred(values: Float64Array): boolean {
  return sum(values) ** 2 / values.length > sumOfSquares(values) / 2;
}

function scaleAdvice(matrix: Matrix, names: readonly string[], remedy: string): string | undefined {
  const sizes = names
    .map((name, j) => ({ name, size: Math.sqrt(sumOfSquares(column(matrix, j))) }))
    .filter(({ size }) => size > 0)
    .sort((a, b) => a.size - b.size);
  const [small, large] = [sizes[0], sizes.at(-1)];
  if (!small || !large || large.size < UNEVEN_SCALES * small.size) return undefined;
  return `${large.name} is ${threeDigits(large.size / small.size)} times the size of ${small.name}; ${remedy}`;
}

export function dataAdvice(
  { A, B, predictorNames, responseNames, encoding, rowNameOptions }: Dataset,
  { original, means, reduction }: ReducedDataset,
  spell: Spelling,
): string[] {
  const { rows: rank, diagonal } = reduction;
  const isLevel = encoding?.columns.flatMap(({ levels }) => levels?.map(() => true) ?? false) ?? [];
  const unseen = predictorNames.filter((_, j) => isLevel[j] && sumOfSquares(column(A, j)) === 0);
  const constant = namesWhere(A, predictorNames, isConstant).filter(
    (name) => !unseen.includes(name),
  );
  const flat = namesWhere(B, responseNames, isConstant);
  const countsRows = (values: Float64Array): boolean =>
    values.length > 3 && values[0]! <= 1 && values.every((value, i) => value === values[0]! + i);
  const counters = [
    ...namesWhere(A, predictorNames, countsRows),
    ...namesWhere(B, responseNames, countsRows),
  ];
  const aboutCounter = (name: string): string => {
    const option = rowNameOptions?.get(name);
    return `${name} counts the rows, and is used as data; if it holds row names, ${option ? `set ${option}` : 'leave it out'}`;
  };
  const offCentre =
    means || constant.length > 0 ? [] : namesWhere(B, responseNames, isFarFromCentred);
  const repeated = [predictorNames, responseNames].flatMap((names) =>
    [...groupBy(names, (name) => name)].filter(([, all]) => all.length > 1).map(([name]) => name),
  );
  // The levels of each categorical column add up to one, as the intercept does.
  const categorical = encoding?.columns.filter(({ levels }) => levels).length ?? 0;
  const fullRank = A.columns - unseen.length - Math.max(0, categorical - (means ? 0 : 1));
  const condition = diagonal[0]! / diagonal[rank - 1]!;
  const cause =
    rank >= A.rows - Number(Boolean(means))
      ? `there are only ${A.rows} rows`
      : means && rank + constant.length >= fullRank
        ? 'some are constant'
        : 'some are linear combinations of others';
  const when = (holds: boolean, text: string): string | undefined => (holds ? text : undefined);
  return defined([
    when(
      constant.length > 0,
      `constant predictor ${listed(constant)}: ${means ? 'beside the intercept its coefficients are zero' : `its coefficients are penalised like any others; ${spell('intercept', true)} fits a free one`}`,
    ),
    when(unseen.length > 0, `no row has ${listed(unseen)}, so its coefficients are zero`),
    when(flat.length > 0, `constant response ${listed(flat)}`),
    ...counters.slice(0, SHOWN_COUNTERS).map(aboutCounter),
    when(repeated.length > 0, `more than one column is called ${listed(repeated)}`),
    when(
      rank < fullRank,
      `the ${A.columns} predictors have rank ${rank}, as ${cause}; the fit lies in their row space`,
    ),
    when(
      condition > ILL_CONDITIONED,
      `the predictors' condition number is ${condition.toExponential(1)}; single coefficients are poorly determined`,
    ),
    when(
      offCentre.length > 0,
      `the mean of ${listed(offCentre)} is far from zero, and the model has no intercept; see ${spell('intercept', true)}`,
    ),
    scaleAdvice(
      original.A,
      predictorNames,
      `the penalty depends on units, so consider standardising (${spell('standardise', true)})`,
    ),
    original.W
      ? undefined
      : scaleAdvice(
          original.B,
          responseNames,
          `the larger one rules the loss, unless ${spell('weights')} gives each response a weight, such as 1 over its variance`,
        ),
  ]);
}

export function formAdvice({ problem, form }: PreparedInstance): string | undefined {
  const known = closedForm(problem);
  if (!known) return undefined;
  if (known.some((x) => x !== 0)) {
    return form.name === 'radius'
      ? 'the radius is not binding, so this is the least-squares fit'
      : 'nothing is shrunk, so this is the least-squares fit';
  }
  const threshold = zeroThreshold(problem);
  return form.name === 'penalised' && threshold > 0
    ? `every coefficient is zero, as it is for any λ from ${threshold} on`
    : 'every coefficient is zero';
}

/** `tolerance` is absolute, in the form's own objective. */
export function vnsAdvice(
  { problem, form, reference }: PreparedInstance,
  { spec, options }: ResolvedSolver,
  tolerance: number,
  spell: Spelling,
): string | undefined {
  if (spec.solver?.split(':')[0] !== 'vns' || closedForm(problem)) return undefined;
  const multiplier = problem.lambda ?? dualNorm(problem, residualOf(problem, reference.X));
  const gamma = options.gamma === 'paper' ? sumOfSquares(problem.H) / form.value : 2 * multiplier;
  const bound =
    form.name === 'radius'
      ? iterationBound(problem, 'radius', gamma, tolerance)
      : iterationBound(
          problem,
          'penalised',
          multiplier,
          tolerance * (form.name === 'residual' ? multiplier : 1),
        );
  return bound >= HOPELESS_ITERATIONS
    ? `by its own bound, vns may need ${bound.toExponential(1)} iterations here; ipm needs dozens (${spell('solver', 'ipm')})`
    : undefined;
}

/** A least error at an end of the path is no minimum. */
export function curveAdvice(
  { lambdas, errors, ranks, best, unsolved = [] }: ErrorCurve,
  { spell, pathEnd }: { spell: Spelling; pathEnd?: number },
): string | undefined {
  if (lambdas.length + unsolved.length === 1) return undefined;
  if (errors.at(-1) === Math.min(...errors) && lambdas.at(-1)! > 0) {
    const remedy = pathEnd
      ? `extend the path, as with ${spell('pathEnd', Number((pathEnd / 1000).toPrecision(1)))}`
      : 'add smaller values to the list';
    return unsolved.some((lambda) => lambda < best)
      ? 'the error is least at the smallest λ that was solved, so a smaller one may be better'
      : `the error is least at the smallest λ that was tried, so a smaller one may be better; ${remedy}`;
  }
  if (ranks[lambdas.indexOf(best)] === 0) {
    return 'at the best λ every coefficient is zero: no other fit predicted better';
  }
  if (best !== lambdas[0]) return undefined;
  const limit = unsolved.some((lambda) => lambda > best) ? 'solved' : 'tried';
  return `the error is least at the largest λ that was ${limit}, so a larger one may be better`;
}
