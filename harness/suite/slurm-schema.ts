import { z } from 'zod';
import { count, duration, size, text, yesOrNo } from './schema-parts.js';

export const slurm = z.strictObject({
  clusters: text.optional().describe('For a site with several clusters'),
  partition: text.optional(),
  account: text.optional(),
  qos: text.optional(),
  constraint: text.optional().describe('Use it to keep all runs on one kind of node'),
  exclusive: yesOrNo.optional(),
  cpus: count.optional(),
  memory: size.optional().describe('For each task, such as 4GB; "none" asks for none'),
  memoryPerCpu: size.optional().describe('In place of memory, for sites that refuse --mem'),
  time: duration.optional(),
  maxConcurrent: count.optional(),
  options: z
    .array(z.string().regex(/^--/, 'must start with --'))
    .optional()
    .describe('Further sbatch options'),
});
