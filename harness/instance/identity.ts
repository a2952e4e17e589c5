// An instance as a suite describes it: small, and enough to rebuild it in another process.
import { basename } from 'node:path';
import type { Dataset } from '../../formats/dataset.js';
import type { FileFormat } from '../../formats/delimited/format.js';
import { type FileSpec, readDataset } from '../../formats/read-dataset.js';
import { completeSpec, generate, type GeneratorSpec, KNOBS } from '../../generators/generators.js';
import type { Matrix } from '../../solvers/linalg/matrix.js';
import { type Form, FORM_SYMBOLS } from '../../solvers/problem/form.js';
import { digest } from '../support/digest.js';

export type DataSpec = GeneratorSpec | FileSpec;

export interface FormSpec extends Form {
  /** `value` is then a fraction of the smallest λ that gives zero. */
  readonly fraction?: boolean;
}

/** What is known of a data set without holding it. */
export interface DataIdentity {
  /** With the size and seed. */
  readonly name: string;
  /** Without them: data sets of one family differ only in q and seed. */
  readonly family: string;
  readonly hash: string;
  readonly l: number;
  readonly p: number;
  readonly q: number;
  readonly generator?: string;
  readonly seed?: number;
}

export interface Instance {
  readonly identity: DataIdentity;
  readonly intercept: boolean;
  readonly form: FormSpec;
  /** The number of values of λ, from the one that gives zero down to the fraction in `form`. */
  readonly path?: number;
}

export interface SuiteInstance extends Instance {
  readonly data: DataSpec;
  readonly weights?: { readonly file: string; readonly format?: FileFormat };
}

export function loadData(spec: DataSpec): Dataset {
  return 'generator' in spec ? generate(spec) : readDataset(spec);
}

export function identifyDataset({ A, B }: Dataset, name: string): DataIdentity {
  const shape = { l: A.rows, p: A.columns, q: B.columns };
  return { name, family: name, hash: digest(shape, A.data, B.data), ...shape };
}

export function identifyGenerated(
  spec: GeneratorSpec,
  name: string = spec.generator,
): DataIdentity {
  const complete = completeSpec(spec);
  const { generator, l, p, q, seed } = complete;
  const knobs = KNOBS.filter((knob) => spec[knob] !== undefined).map(
    (knob) => `${knob}=${spec[knob]}`,
  );
  const family = [name, ...knobs].join(' ');
  return {
    name: `${family} q=${q} seed=${seed}`,
    family,
    hash: digest(complete),
    l,
    p,
    q,
    generator,
    seed,
  };
}

function stem(path: string): string {
  return basename(path).replace(/\.(csv|tsv|txt|dat|npy|npz|mtx|xlsx)(\.gz)?$/i, '');
}

/** W counts as part of the data, so that whatever notices other data notices other weights. */
export function identifyWeighted(identity: DataIdentity, file: string, W: Matrix): DataIdentity {
  const { name, family, hash } = identity;
  const label = ` W=${stem(file)}`;
  return { ...identity, name: name + label, family: family + label, hash: digest(hash, W.data) };
}

export function nameOfFiles(spec: FileSpec): string {
  if ('data' in spec) return `${stem(spec.data)}: ${[spec.responses].flat().join(' ')}`;
  const [left, right] = [stem(spec.predictors), stem(spec.responses)];
  const shared = left.replace(/[._-]predictors$/, '');
  return shared === right.replace(/[._-]responses$/, '') ? shared : `${left} ~ ${right}`;
}

export function namesOf({ identity, intercept, form, path }: Instance): {
  name: string;
  family: string;
} {
  const lead = `${intercept ? ' intercept' : ''}${path ? ` path of ${path} to` : ''}`;
  const task = `${lead} ${FORM_SYMBOLS[form.name]}=${form.value}${form.fraction ? '·λmax' : ''}`;
  return { name: identity.name + task, family: identity.family + task };
}
