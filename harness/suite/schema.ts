// The suite format. The build turns this schema into suite.schema.json, for editors.
import { z } from 'zod';
import { FORM_NAMES } from '../../solvers/problem/form.js';
import { RULES } from '../support/options.js';
import { format, instance } from './instance-schema.js';
import { count, duration, oneOrMore, schemaOf, size, text, yesOrNo } from './schema-parts.js';
import { slurm } from './slurm-schema.js';

const effort = z.strictObject({
  option: text,
  from: z.number().positive().optional().describe('The first value to try'),
  factor: z.number().positive().optional().describe('Below 1 for an option such as a tolerance'),
  budget: duration.optional().describe('For the search'),
});

const solver = z.strictObject({
  solver: text.optional().describe('A built-in name or a path'),
  command: z
    .array(z.union([z.string(), z.number()]))
    .min(1)
    .optional()
    .describe('A program and its arguments'),
  name: text.optional().describe('The name in records and reports'),
  options: z.record(z.string(), z.unknown()).optional(),
  effort: z
    .union([text, effort])
    .optional()
    .describe('An option to raise until the referee accepts'),
  grid: z
    .record(z.string(), z.array(z.unknown()).min(1))
    .optional()
    .describe('Lists of options, multiplied out'),
  forms: z.array(z.enum(FORM_NAMES)).min(1).optional(),
  weights: yesOrNo.optional().describe('Whether a plug-in honours a weight matrix'),
  sources: z
    .array(text)
    .optional()
    .describe('Further files and folders whose change invalidates stored runs'),
  input: z.enum(['reduced', 'original']).optional().describe('With original, it gets A and B'),
  absolute: schemaOf(RULES.absolute).optional(),
});

const timing = z.strictObject({
  precision: z.number().positive().max(1).optional().describe('Of a steady time, such as 0.05'),
  budget: z
    .union([z.literal(0), duration])
    .optional()
    .describe('For the repeated calls of one run; 0 takes one cold call'),
});

const limits = z.strictObject({
  time: duration.optional().describe('For each solve, such as 60s or 20m, or "none"'),
  memory: size.optional(),
});

export const suiteSchema = z.strictObject({
  $schema: z.string().optional(),
  name: text.optional(),
  instances: z.array(instance).min(1),
  solvers: z.array(z.union([text, solver])).min(1),
  tolerance: oneOrMore(schemaOf(RULES.tolerance)).optional(),
  absolute: schemaOf(RULES.absolute).optional().describe('Do not divide errors by the optimum'),
  repeats: count.optional(),
  limits: limits.optional(),
  timing: timing.optional(),
  threads: schemaOf(RULES.threads).optional().describe('For each solver, and for the reduction'),
  kernels: schemaOf(RULES.kernels)
    .optional()
    .describe('What the built-in solvers and the reduction compute with'),
  trace: yesOrNo.optional().describe('Record convergence traces'),
  slurm: slurm.optional(),
});

export type SuiteDefinition = z.infer<typeof suiteSchema>;
export type SolverDefinition = z.infer<typeof solver>;
export type InstanceDefinition = z.infer<typeof instance>;

/** The keys allowed in the mapping at `path`. */
export function keysAt(path: readonly PropertyKey[]): string[] {
  const parent = String(path.findLast((step) => typeof step === 'string') ?? '');
  const shapes: Record<string, object> = {
    '': suiteSchema.shape,
    instances: instance.shape,
    solvers: solver.shape,
    slurm: slurm.shape,
    timing: timing.shape,
    effort: effort.shape,
    limits: limits.shape,
  };
  return Object.keys(shapes[parent] ?? format.shape);
}
