// The user's SDPT3 4.0, which the paper compares its method with.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toolboxSolver } from './cone-toolbox.js';

/** SDPT3's releases are all called 4.0, so a digest of its sources tells them apart. */
function digestOf(folder: string): string {
  const hash = createHash('sha256');
  for (const name of readdirSync(folder).sort()) {
    if (name.endsWith('.m')) hash.update(readFileSync(join(folder, name)));
  }
  return hash.digest('hex').slice(0, 8);
}

export default toolboxSolver({
  name: 'SDPT3',
  home: 'https://github.com/sqlp/sdpt3',
  variable: 'SDPT3_PATH',
  mainFile: 'Solver/sqlp.m',
  subfolders: ['Solver', 'HSDSolver', 'Solver/Mexfun'],
  mexTrial: 'assert(isequal(mexMatvec(eye(2), [1; 2]), [1; 2]));',
  entry: 'nucbench_sdpt3',
  version: (folder) => `4.0 (${digestOf(join(folder, 'Solver'))})`,
});
