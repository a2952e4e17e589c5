import { z } from 'zod';
import { GENERATOR_NAMES } from '../../generators/generators.js';
import { RULES } from '../support/options.js';
import { oneOrMore, schemaOf, text } from './schema-parts.js';

export const format = z.strictObject({
  charset: schemaOf(RULES.charset).optional(),
  delimiter: schemaOf(RULES.delimiter).optional(),
  decimal: schemaOf(RULES.decimal).optional(),
  header: schemaOf(RULES.header).optional(),
  rowNames: schemaOf(RULES.rowNames).optional(),
  skip: schemaOf(RULES.skip).optional().describe('Lines to ignore at the top'),
  totals: schemaOf(RULES.totals).optional().describe('Whether the last row holds totals'),
  transpose: schemaOf(RULES.transpose).optional().describe('The file has a row per variable'),
});

const column = z.union([text, z.int().nonnegative()]);

export const instance = z.strictObject({
  name: text.optional(),
  generator: oneOrMore(z.enum(GENERATOR_NAMES)).optional(),
  q: oneOrMore(schemaOf(RULES.q)).optional().describe('Responses'),
  p: oneOrMore(schemaOf(RULES.p)).optional().describe('Predictors'),
  l: oneOrMore(schemaOf(RULES.l)).optional().describe('Observations'),
  rank: oneOrMore(schemaOf(RULES.rank)).optional(),
  noise: oneOrMore(schemaOf(RULES.noise)).optional(),
  condition: oneOrMore(schemaOf(RULES.condition)).optional(),
  seeds: oneOrMore(schemaOf(RULES.seed)).optional(),
  data: text.optional().describe('One file; predictors and responses then name its columns'),
  predictors: oneOrMore(column).optional(),
  responses: oneOrMore(column).optional(),
  categorical: z
    .union([z.boolean(), oneOrMore(column)])
    .optional()
    .describe('Predictors to encode, or true for all that are text'),
  dropMissing: schemaOf(RULES.dropMissing)
    .optional()
    .describe('Drop the rows that have a missing value'),
  format: format.optional(),
  predictorsFormat: format.optional(),
  responsesFormat: format.optional(),
  weights: text.optional().describe('A file with the weight matrix W, or with its diagonal'),
  weightsFormat: format.optional(),
  intercept: oneOrMore(schemaOf(RULES.intercept)).optional(),
  lambda: oneOrMore(schemaOf(RULES.lambda)).optional(),
  lambdaFraction: oneOrMore(schemaOf(RULES.lambdaFraction))
    .optional()
    .describe('λ as a fraction of the smallest λ that gives zero'),
  path: oneOrMore(schemaOf(RULES.path))
    .optional()
    .describe('So many values of λ, down from the one that gives zero, timed as one run'),
  pathEnd: oneOrMore(schemaOf(RULES.pathEnd))
    .optional()
    .describe("The path's last λ, as a fraction of its first"),
  radius: oneOrMore(schemaOf(RULES.radius)).optional(),
  residual: oneOrMore(schemaOf(RULES.residual)).optional(),
});
