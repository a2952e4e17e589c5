// Infeasible primal-dual path following with Mehrotra's predictor and corrector, for any cone program.
import type { ConeProgram } from '../cone/program.js';
import { scoped } from '../linalg/dense.js';
import { sum } from '../linalg/matrix.js';
import type { SolveContext } from '../solver.js';
import { CONVERGED, limitReached, OUT_OF_TIME, STALLED } from '../stopping.js';
import type { Scaling } from './cone.js';
import { Model, type Point } from './model.js';
import { type Direction, newtonDirection, type NewtonSystem } from './newton.js';
import { residualsAt } from './residuals.js';
import { SchurComplement } from './schur.js';
import { inner, plus, scaled, type Vector } from './vectors.js';

/** Iterations in a row without progress, before giving up. */
const PATIENCE = 5;
const MAX_ITERATIONS = 200;
const MAX_CORRECTIONS = 4;

type Steps = readonly [primal: number, dual: number];

export interface ConeSolution {
  /** The iterate with the smallest error. */
  readonly x: Vector;
  readonly iterations: number;
  /** A reason from `stopping.ts`, or an `Infeasibility`. */
  readonly verdict: string;
}

/** `share` of the way to the boundary, but no more than a full step. */
function stepLengths(scaling: Scaling, direction: Direction, share: number): Steps {
  return [
    Math.min(1, share * scaling.stepToBoundary(direction.scaledS)),
    Math.min(1, share * scaling.stepToBoundary(direction.scaledZ)),
  ];
}

function move({ x, S, Z }: Point, by: Point, [primal, dual]: Steps): Point {
  return { x: plus(x, primal, by.x), S: plus(S, primal, by.S), Z: plus(Z, dual, by.Z) };
}

function predictAndCorrect(system: NewtonSystem, point: Point): Point {
  const { scaling } = system;
  const { cone } = system.model;
  const gap = inner(point.S, point.Z);

  // Predict: aim at S∘Z = 0. The further that gets, the less centring is needed.
  const predictor = newtonDirection(system, scaled(-1, scaling.lambda));
  const reach = stepLengths(scaling, predictor, 1);
  const predicted = move(point, predictor, reach);
  const sigma = Math.min(1, inner(predicted.S, predicted.Z) / gap) ** 3;
  const centre = scaled((sigma * gap) / inner(cone.identity, cone.identity), cone.identity);
  const share = 0.9 + 0.09 * Math.min(...reach);

  // Correct: aim at S∘Z = σμe, allowing for the last direction's term of second order.
  // A correction costs far less than a factorisation, so repeat it while the steps grow.
  let direction = predictor;
  let steps: Steps = [0, 0];
  for (let count = 0; count < MAX_CORRECTIONS && Math.min(...steps) < 1; count++) {
    const target = plus(centre, -1, cone.product(direction.scaledS, direction.scaledZ));
    const corrector = newtonDirection(system, plus(scaling.divide(target), -1, scaling.lambda));
    const longer = stepLengths(scaling, corrector, share);
    if (!(sum(longer) > sum(steps))) break;
    [direction, steps] = [corrector, longer];
  }
  return move(point, direction, steps);
}

function followPath(model: Model, context: SolveContext): ConeSolution {
  const schur = new SchurComplement(model.c.length);
  const outOfTime = (): boolean => context.secondsLeft() <= 0;
  let point = model.start();
  let best = { x: point.x, error: Infinity, iterations: 0 };
  for (let iterations = 0; ; iterations++) {
    const residuals = residualsAt(model, point);
    const { error, infeasibility } = residuals;
    if (error < best.error) best = { x: point.x, error, iterations };
    const stop = (verdict: string): ConeSolution => ({ x: best.x, iterations, verdict });
    if (error <= context.tolerance) return stop(CONVERGED);
    const verdict = infeasibility ?? limitReached(context, iterations);
    if (verdict) return stop(verdict);

    // Far from the optimum the error may rise for long, as it does on the way to a ray.
    const stuck = best.error < 1e-4 && iterations >= best.iterations + PATIENCE;
    const scaling = model.cone.scalingAt(point.S, point.Z);
    if (!scaling || stuck || iterations === MAX_ITERATIONS) return stop(STALLED);

    schur.clear();
    scaling.addTo(schur);
    if (!schur.factorise(outOfTime)) return stop(OUT_OF_TIME);
    point = predictAndCorrect({ model, scaling, schur, residuals }, point);
    context.onIterate(iterations + 1, point.x);
  }
}

/** Here `tolerance` bounds the relative gap and infeasibilities, and an iterate is the whole of x. */
export function solveConeProgram(program: ConeProgram, context: SolveContext): ConeSolution {
  return scoped(() => followPath(new Model(program), context));
}
