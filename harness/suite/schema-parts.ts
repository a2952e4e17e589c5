// The kinds of value that a suite holds.
import { z } from 'zod';
import { didYouMean } from '../../solvers/input-error.js';
import * as options from '../support/options.js';

/** The suite's side of a rule that flags and the library share. */
export function schemaOf<Value>({ wanted, read, json }: options.Rule<Value>): z.ZodType<Value> {
  const complaint = ({ input }: { input: unknown }): string =>
    `must be ${wanted} (found ${options.shown(input)})${typeof input === 'string' ? didYouMean(input, json.enum ?? []) : ''}`;
  return z
    .any()
    .overwrite((given: unknown) => read(given) ?? given)
    .refine((given) => read(given) !== undefined, { error: complaint, abort: true })
    .meta(json);
}

export function oneOrMore<Item extends z.ZodType>(
  item: Item,
): z.ZodUnion<[Item, z.ZodArray<Item>]> {
  return z.union([item, z.array(item).min(1)]);
}

export const count = schemaOf(options.count);
export const yesOrNo = schemaOf(options.yesOrNo);
export const text = z.string().min(1);
export const duration = z.union([z.number().positive(), text]).describe('Such as 60s, 20m or 2h');
export const size = text.describe('Such as 500MB or 4GB');
