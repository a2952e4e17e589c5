import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readResults } from '#dist/harness/records/read-results.js';
import { toLatex } from '#dist/reports/tables/latex.js';
import { folderWith, ROOT } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { madeUpStudy, record } from '../support/records.js';
import { reportOf } from '../support/reports.js';

const NAMES = ['</script>', 'a_b&c%', '=1+1', '[x] \\input{y} $~^#', '求解器 é', 'W'.repeat(90)];
const tablesOf = (records) => Object.values(reportOf(records).tables);

/** Compiles the tables in a plain `article`. Returns what LaTeX objected to, and the printed text. */
async function compiled(tables) {
  const body = tables
    .map(toLatex)
    .map((latex) =>
      latex.includes('{longtable}')
        ? latex
        : `\\begin{table}\\caption{A table}\n${latex}\\end{table}`,
    );
  const folder = folderWith({
    'paper.tex': `\\documentclass{article}\\usepackage{booktabs,longtable}\\begin{document}\n${body.join('\\clearpage\n')}\\end{document}`,
  });
  await execa('pdflatex', ['-interaction=batchmode', 'paper.tex'], { cwd: folder, reject: false });
  const log = readFileSync(join(folder, 'paper.log'), 'utf8');
  const { stdout } = await execa('pdftotext', ['-layout', 'paper.pdf', '-'], { cwd: folder });
  return {
    objections: log.match(/^(!|Overfull|LaTeX Warning: Float too large).*/gm) ?? [],
    text: stdout.replace(/\s+/g, ' '),
  };
}

const hasLatex = !execaSync('kpsewhich', ['booktabs.sty'], { reject: false }).failed;
describe.skipIf(
  lacks('LaTeX with booktabs', 'texlive-latex-recommended', hasLatex) ||
    lacks('pdftotext', 'poppler-utils'),
)('tables in LaTeX', () => {
  it('fit the page with ten solvers, and print their caveats', async () => {
    const { objections, text } = await compiled(tablesOf(madeUpStudy(undefined, [1e-4, 1e-8])));
    expect(objections).toEqual([]);
    expect(text).toMatch(/cold: the first call.*disturbed by other work.*search is not charged/);
  });

  it('fit the page for the published Table 1', async () => {
    const { objections, text } = await compiled(
      tablesOf(readResults(join(ROOT, 'published/table1'))),
    );
    expect(objections).toEqual([]);
    expect(text).toContain('26.823206950');
  });

  it('keep any name as text', async () => {
    const records = NAMES.flatMap((name, index) => [
      record(name, name, index + 1),
      record('other', name, undefined, { message: name }),
    ]);
    const { objections, text } = await compiled(tablesOf(records));
    expect(objections).toEqual([]);
    expect(text).toMatch(/b&c%.*\[x\] \\input\{y\}/);
  });

  it('fit the page whatever their shape and content', async () => {
    const text = fc.string({
      unit: fc.constantFrom(...'aimW0 .,-_/(=λ%'),
      maxLength: 60,
      size: 'max',
    });
    const number = fc.double({ min: 1e-4, max: 1e6, noNaN: true });
    const figure = number.map((value) => ({ value, text: value.toPrecision(4), marks: ['cold'] }));
    const table = fc
      .array(fc.record({ label: text, numeric: fc.boolean() }), { minLength: 1, maxLength: 12 })
      .chain((columns) => {
        const cells = fc.tuple(...columns.map(({ numeric }) => (numeric ? figure : text)));
        const rows = fc.array(fc.record({ cells }), { minLength: 1, maxLength: 6 });
        return fc.record({ columns: fc.constant(columns), rows, id: text, title: text });
      });
    expect((await compiled(fc.sample(table, { seed: 1, numRuns: 40 }))).objections).toEqual([]);
  });
});
