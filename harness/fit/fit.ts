// Fits rows along a path, with one solver, and has the referee grade each fit.
import type { Dataset } from '../../formats/dataset.js';
import type { Spelling } from '../../formats/spelling.js';
import { InputError } from '../../solvers/input-error.js';
import { withKernels } from '../../solvers/native/active.js';
import { threadsFor, workOfPreparation } from '../../solvers/native/choose.js';
import { type FormSpec, namesOf } from '../instance/identity.js';
import { prepare, type PreparedInstance, reducedForm } from '../instance/prepare.js';
import { blasWarning } from '../records/environment.js';
import type { Progress } from '../records/progress.js';
import type { RunRecord } from '../records/record.js';
import { type Accuracy, errorUnit } from '../referee/grade.js';
import { settleKernels, workOf } from '../run/kernels.js';
import type { RunOutcome } from '../run/run-once.js';
import type { RunSettings } from '../run/settings.js';
import { digest } from '../support/digest.js';
import { dataAdvice, formAdvice, vnsAdvice } from './advice.js';
import { type Model, modelOf } from './model.js';
import type { RunnerNeeds } from './runner-pool.js';
import { isBuiltIn, type SharedRunner } from './runner.js';
import { sizesOf, type Training, trainingOf, type Treatment } from './training.js';

export interface FitRequest extends Accuracy, Treatment, RunnerNeeds {
  readonly dataset: Dataset;
  readonly name: string;
  /** Solved in this order, each starting from the one before. */
  readonly forms: readonly FormSpec[];
  /** Where to keep the logs, and whether to keep the solver's files too. */
  readonly keep?: { readonly folder: string; readonly files: boolean };
  readonly progress: Progress;
  /** How warnings write the options that they suggest. */
  readonly spell: Spelling;
}

export interface Fit {
  readonly record: RunRecord;
  /** Present whenever the solver gave a point, also one that is not accurate enough. */
  readonly model?: Model;
}

export class Fitter {
  /** With its threads settled. */
  readonly request: FitRequest;
  private done = 0;

  /** `paths` is how many times it will go along the request's path. */
  constructor(
    request: FitRequest,
    private readonly runner: SharedRunner,
    private readonly paths: number,
  ) {
    if (request.forms.length === 0) {
      throw new InputError('give one of lambda, lambdaFraction, radius and residual');
    }
    const [{ solver }, sizes] = [runner, sizesOf(request.dataset)];
    const work = Math.max(workOf(solver, sizes), workOfPreparation(sizes));
    this.request = { ...request, threads: request.threads ?? threadsFor(work) };
    settleKernels([solver], [sizes], request, request.progress);
    this.warn(blasWarning(solver.name, solver.blas));
  }

  warn(text: string | undefined): void {
    if (text) this.request.progress({ kind: 'warning', text });
  }

  /** The request's own path, on all the rows. */
  async fitAllRows(): Promise<Fit[]> {
    const { dataset, name, forms, spell } = this.request;
    const training = trainingOf(dataset, name, this.request);
    const { reduction, kernels } = training.reduced;
    for (const form of forms) if (form.name === 'residual') reducedForm(form, reduction);
    for (const text of dataAdvice(dataset, training.reduced, spell)) this.warn(text);

    const fits: Fit[] = [];
    for await (const { record, X } of this.path(training, forms, false)) {
      fits.push({
        record,
        model: X && withKernels(kernels, () => modelOf(training, X, record.rank!)),
      });
    }
    return fits;
  }

  /** A fold gets no advice, and keeps a log only if the solver is not ours. */
  async *path(
    training: Training,
    forms: readonly FormSpec[],
    isFold: boolean,
  ): AsyncGenerator<RunOutcome> {
    const { request } = this;
    const { solver } = this.runner;
    const total = this.paths * request.forms.length;
    const { intercept, tolerance, progress } = request;
    const keep = isFold && isBuiltIn(solver) ? undefined : request.keep;
    const standardised = training.scaling ? { standardised: true } : {};
    let start: Float64Array | undefined;
    for (const form of forms) {
      const task = { identity: training.identity, intercept, form };
      const { name } = namesOf(task);
      // A fold's fit needs a verdict, but not the tight bound that makes a rank and an error exact.
      const prepared = prepare(task, training.reduced, { rough: isFold, start, progress });
      const record = { ...prepared.record, ...standardised };
      const instance = { ...prepared, record, auditsByProbes: isFold };
      if (!isFold) {
        if (forms.length === 1) {
          this.warn(withKernels(instance.kernels, () => formAdvice(instance)));
        }
        this.warn(
          vnsAdvice(instance, solver, tolerance * errorUnit(instance, request), request.spell),
        );
      }
      progress({ kind: 'working', text: `${solver.name} on ${name}`, done: this.done++, total });
      const outcome = await this.solve(
        instance,
        start,
        keep && { ...keep, name: digest([name, solver.name]) },
      );
      start = outcome.X ?? start;
      yield outcome;
    }
  }

  private async solve(
    instance: PreparedInstance,
    start: Float64Array | undefined,
    keep: RunSettings['keep'],
  ): Promise<RunOutcome> {
    const { tolerance, absolute, limits, progress, kernels, threads = 1 } = this.request;
    const settings = {
      tolerance,
      absolute,
      limits,
      keep,
      progress,
      threads,
      kernels,
      repeat: 1,
      trace: false,
    };
    const outcome = await this.runner.run(instance, { ...settings, start });
    // A warm start only saves time, so it must not cost a fit that would be solved without it.
    if (!start || outcome.record.status !== 'inaccurate') return outcome;
    const apart = keep && { ...keep, name: `${keep.name}-cold` };
    const cold = await this.runner.run(instance, { ...settings, keep: apart });
    return cold.X ? cold : outcome;
  }
}

/** Fits one data set, at one value of a form or along a path of them. */
export function fit(request: FitRequest, runner: SharedRunner): Promise<Fit[]> {
  return new Fitter(request, runner, 1).fitAllRows();
}
