// Measures the quick suite afresh, and keeps its records as the baseline that CI compares with.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runSuite } from '../dist/index.js';

const out = mkdtempSync(join(tmpdir(), 'baseline-'));
const records = await runSuite('suites/quick.yaml', { out });
rmSync(out, { recursive: true });

const unsolved = records.find(({ status }) => status !== 'solved');
if (unsolved)
  throw new Error(`${unsolved.solver} on ${unsolved.instance.name}: ${unsolved.message}`);
const lines = records.map(
  (record) => `${JSON.stringify({ ...record, trace: undefined, log: undefined })}\n`,
);
mkdirSync('test/baseline', { recursive: true });
writeFileSync('test/baseline/results.jsonl', lines.join(''));
console.log(`wrote ${records.length} records to test/baseline/results.jsonl`);
