import { execa } from 'execa';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BRIDGE_FOLDER } from '#dist/matlab-bridge/interpreter.js';
import { packOptions } from '#dist/matlab-bridge/pack-options.js';
import { folderWith } from '../support/cli.js';
import { lacks } from '../support/needs.js';

/** The cases in which Octave's value differs in class, size or content from the `expected` code's. */
async function mismatches(cases) {
  const files = cases.map(([value], k) => [`${k}.f64`, Buffer.from(packOptions({ value }).buffer)]);
  const script = `1;
function check(k, expected)
  file = fopen(sprintf('%d.f64', k)); options = nucbench_unpack(fread(file, Inf, 'double'), 1); fclose(file);
  if ~same(options.value, expected), printf('%d ', k); end
end
function yes = same(a, b)
  yes = strcmp(class(a), class(b)) && isequal(size(a), size(b)) && isequaln(a, b);
  if yes && isstruct(a), [a, b] = deal(struct2cell(a), struct2cell(b)); end
  if yes && iscell(a), yes = all(cellfun(@same, a(:), b(:))); end
end
${cases.map(([, expected], k) => `check(${k}, ${expected});`).join('\n')}`;
  const { stdout } = await execa(
    'octave-cli',
    ['--norc', '--no-history', '--quiet', '--path', BRIDGE_FOLDER, 'script.m'],
    { cwd: folderWith({ ...Object.fromEntries(files), 'script.m': script }) },
  );
  return (stdout.match(/\d+/g) ?? []).map((k) => cases[k][1]);
}

describe.skipIf(lacks('octave-cli', 'octave'))('options under Octave', () => {
  it('have every number exactly', async () => {
    const doubles = fc.sample(fc.double({ noNaN: true }), { seed: 1, numRuns: 50 });
    const cases = [
      [[Infinity, -Infinity, NaN], '[Inf; -Inf; NaN]'],
      [2n ** 63n - 1n, "intmax('int64')"],
      [-(2n ** 63n), "intmin('int64')"],
      [2n ** 64n - 2n, "intmax('uint64') - 1"],
      [10n ** 30n, '1e30'],
      [doubles, `[${doubles.join(';')}]`],
    ];
    expect(await mismatches(cases)).toEqual([]);
  });

  it('have the shapes that jsondecode gives', async () => {
    const leaf = fc.constantFrom(
      1,
      2.5,
      true,
      false,
      null,
      '',
      "it's é",
      [],
      [1, 2],
      [true, false],
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.array(tie('value'), { maxLength: 3 }),
        tie('value').map((inner) => [inner, inner]),
        fc.dictionary(fc.constantFrom('a', 'max-it', '2nd', 'end'), tie('value'), { maxKeys: 2 }),
      ),
    }));
    const cases = fc
      .sample(value, { seed: 1, numRuns: 300 })
      // Octave's jsondecode makes doubles of [[true], [true]], though not of longer rows.
      .filter((each) => !/\[\[(true|false)\]/.test(JSON.stringify(each)))
      .map((each) => [each, `jsondecode('${JSON.stringify(each).replaceAll("'", "''")}')`]);
    expect(await mismatches(cases)).toEqual([]);
  });
});
