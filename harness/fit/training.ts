// The rows that a model is fitted to, as the solvers will see them.
import type { Dataset } from '../../formats/dataset.js';
import type { Matrix } from '../../solvers/linalg/matrix.js';
import {
  chooseKernels,
  type KernelRequest,
  type Sizes,
  workOfPreparation,
} from '../../solvers/native/choose.js';
import { type DataIdentity, identifyDataset } from '../instance/identity.js';
import { reduceDataset, type ReducedDataset } from '../instance/prepare.js';
import type { Progress } from '../records/progress.js';
import { type Scaling, standardise } from './standardise.js';

export interface Treatment extends KernelRequest {
  readonly intercept: boolean;
  readonly standardise?: boolean;
  /** W of (3), q × q. */
  readonly weights?: Matrix;
  readonly progress?: Progress;
}

export interface Training {
  readonly identity: DataIdentity;
  /** Of the standardised predictors, if there is a `scaling`. */
  readonly reduced: ReducedDataset;
  readonly scaling?: Scaling;
}

export function sizesOf({ A, B }: Dataset): Sizes {
  return { l: A.rows, p: A.columns, q: B.columns };
}

export function trainingOf(dataset: Dataset, name: string, treatment: Treatment): Training {
  const { intercept, weights, progress } = treatment;
  const kernels = chooseKernels(treatment, workOfPreparation(sizesOf(dataset)));
  if (!treatment.standardise) {
    return {
      identity: identifyDataset(dataset, name),
      reduced: reduceDataset(dataset, intercept, { weights, kernels, progress }),
    };
  }
  const { matrix: A, ...scaling } = standardise(dataset.A, intercept);
  return {
    identity: identifyDataset(dataset, `${name} standardised`),
    reduced: reduceDataset({ A, B: dataset.B }, intercept, { weights, kernels, progress }),
    scaling,
  };
}
