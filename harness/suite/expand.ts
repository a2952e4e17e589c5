// Multiplies out the lists of one entry of `instances`.
import { resolve } from 'node:path';
import type { ColumnList } from '../../formats/columns.js';
import { numberedNames } from '../../formats/dataset.js';
import { type FileSpec, readDataset } from '../../formats/read-dataset.js';
import { asKey } from '../../formats/spelling.js';
import { type GeneratorSpec, KNOBS } from '../../generators/generators.js';
import { InputError } from '../../solvers/input-error.js';
import {
  type FormSpec,
  identifyDataset,
  identifyGenerated,
  identifyWeighted,
  nameOfFiles,
  type SuiteInstance,
} from '../instance/identity.js';
import { DEFAULT_PATH_END, DEFAULT_PATH_POINTS } from '../instance/path.js';
import { readWeights } from '../instance/read-weights.js';
import type { InstanceDefinition } from './schema.js';

const GENERATOR_KEYS = ['generator', 'q', 'seeds', ...KNOBS] as const;
const FORM_KEYS = ['lambda', 'lambdaFraction', 'radius', 'residual'] as const;
const FILE_KEYS = [
  'data',
  'predictors',
  'responses',
  'format',
  'predictorsFormat',
  'responsesFormat',
  'categorical',
  'dropMissing',
] as const;

export function listOf<Item>(value: Item | readonly Item[] | undefined): Item[] {
  return value === undefined ? [] : ([value].flat() as Item[]);
}

export function formsOf({
  lambda,
  lambdaFraction,
  radius,
  residual,
}: Pick<InstanceDefinition, (typeof FORM_KEYS)[number]>): FormSpec[] {
  return [
    ...listOf(lambda).map((value): FormSpec => ({ name: 'penalised', value })),
    ...listOf(lambdaFraction).map((value): FormSpec => ({
      name: 'penalised',
      value,
      fraction: true,
    })),
    ...listOf(radius).map((value): FormSpec => ({ name: 'radius', value })),
    ...listOf(residual).map((value): FormSpec => ({ name: 'residual', value })),
  ];
}

function isPath({ path, pathEnd }: InstanceDefinition): boolean {
  return path !== undefined || pathEnd !== undefined;
}

function problemsOf(entry: InstanceDefinition): Pick<SuiteInstance, 'form' | 'path'>[] {
  if (!isPath(entry)) return formsOf(entry).map((form) => ({ form }));
  const ends = formsOf({ lambdaFraction: entry.pathEnd ?? DEFAULT_PATH_END });
  return listOf(entry.path ?? DEFAULT_PATH_POINTS).flatMap((path) =>
    ends.map((form) => ({ form, path })),
  );
}

export function countInstances(entry: InstanceDefinition): number {
  return [...GENERATOR_KEYS, 'intercept' as const].reduce(
    (count, key) => count * Math.max(1, listOf<unknown>(entry[key]).length),
    problemsOf(entry).length,
  );
}

function refuseKeys(
  entry: InstanceDefinition,
  keys: readonly (keyof InstanceDefinition)[],
  reason: string,
): void {
  const stray = keys.find((key) => entry[key] !== undefined);
  if (stray) throw new InputError(`"${stray}" does not go with ${reason}`);
}

function generatorSpecs(entry: InstanceDefinition): GeneratorSpec[] {
  refuseKeys(entry, FILE_KEYS, 'a generator');
  if (entry.q === undefined) throw new InputError('a generator needs q');
  let specs = listOf(entry.generator).map((generator): Partial<GeneratorSpec> => ({ generator }));
  for (const knob of [...KNOBS, 'q'] as const) {
    const values = listOf(entry[knob]);
    if (values.length > 0) {
      specs = specs.flatMap((spec) => values.map((value) => ({ ...spec, [knob]: value })));
    }
  }
  return specs.flatMap((spec) =>
    listOf(entry.seeds ?? 1).map((seed) => ({ ...spec, seed }) as GeneratorSpec),
  );
}

function columnsOf(value: InstanceDefinition['responses']): ColumnList {
  return typeof value === 'string' ? value : listOf(value).map(String);
}

function fileSpec(entry: InstanceDefinition, folder: string): FileSpec {
  const { data, predictors, responses, format, predictorsFormat, responsesFormat } = entry;
  const { categorical, dropMissing } = entry;
  const isList = categorical !== undefined && typeof categorical !== 'boolean';
  const cleaning = {
    format,
    dropMissing,
    categorical: isList ? columnsOf(categorical) : categorical,
  };
  if (data !== undefined && responses !== undefined) {
    refuseKeys(entry, [...GENERATOR_KEYS, 'predictorsFormat', 'responsesFormat'], '"data"');
    return {
      data: resolve(folder, data),
      responses: columnsOf(responses),
      predictors: predictors === undefined ? undefined : columnsOf(predictors),
      ...cleaning,
    };
  }
  if (typeof predictors !== 'string' || typeof responses !== 'string') {
    throw new InputError(
      'an instance needs a generator, or a predictors file and a responses file, or "data" and the names of its responses',
    );
  }
  refuseKeys(entry, GENERATOR_KEYS, 'data files');
  return {
    predictors: resolve(folder, predictors),
    responses: resolve(folder, responses),
    ...cleaning,
    predictorsFormat,
    responsesFormat,
  };
}

interface Described extends Pick<SuiteInstance, 'data' | 'identity' | 'weights'> {
  readonly responseNames: readonly string[];
}

type Note = (text: string) => void;

function datasetsOf(entry: InstanceDefinition, folder: string, note: Note): Described[] {
  if (entry.generator) {
    return generatorSpecs(entry).map((data) => {
      const name =
        entry.name && listOf(entry.generator).length > 1
          ? `${entry.name} ${data.generator}`
          : entry.name;
      const identity = identifyGenerated(data, name);
      return { data, identity, responseNames: numberedNames('y', data.q) };
    });
  }
  const data = fileSpec(entry, folder);
  const dataset = readDataset(data, asKey);
  dataset.notes.forEach(note);
  const identity = identifyDataset(dataset, entry.name ?? nameOfFiles(data));
  return [{ data, identity, responseNames: dataset.responseNames }];
}

function withWeights(
  { responseNames, ...dataset }: Described,
  { weights, weightsFormat: format }: InstanceDefinition,
  folder: string,
  note: Note,
): Omit<Described, 'responseNames'> {
  if (weights === undefined) {
    if (format) throw new InputError('"weightsFormat" needs a file in "weights"');
    return dataset;
  }
  const file = resolve(folder, weights);
  const { W, notes } = readWeights(file, responseNames, format, asKey);
  notes.forEach(note);
  const identity = identifyWeighted(dataset.identity, file, W);
  return { ...dataset, identity, weights: { file, format } };
}

export function expandInstances(
  entry: InstanceDefinition,
  folder: string,
  note: Note,
): SuiteInstance[] {
  if (isPath(entry)) refuseKeys(entry, FORM_KEYS, 'a path, whose last λ is set by "pathEnd"');
  const problems = problemsOf(entry);
  if (problems.length === 0) {
    throw new InputError('an instance needs lambda, lambdaFraction, radius, residual or path');
  }
  return datasetsOf(entry, folder, note)
    .map((dataset) => withWeights(dataset, entry, folder, note))
    .flatMap((dataset) =>
      listOf(entry.intercept ?? false).flatMap((intercept) =>
        problems.map((problem) => ({ ...dataset, intercept, ...problem })),
      ),
    );
}
