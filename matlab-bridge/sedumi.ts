// The user's SeDuMi.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toolboxSolver } from './cone-toolbox.js';

/** Older releases have their number only in the banner that they print. */
function versionIn(folder: string): string {
  const find = (name: string, pattern: RegExp): string | undefined => {
    const file = join(folder, name);
    return existsSync(file) ? pattern.exec(readFileSync(file, 'latin1'))?.[1] : undefined;
  };
  return (
    find('sedumi_version.m', /'(\d[\d.]*)'/) ??
    find('sedumi.m', /'SeDuMi (\d[\d.]*)/) ??
    'unknown version'
  );
}

export default toolboxSolver({
  name: 'SeDuMi',
  home: 'https://github.com/sqlp/sedumi',
  variable: 'SEDUMI_PATH',
  mainFile: 'sedumi.m',
  subfolders: [],
  mexTrial: "sedumi([1 0 0 1; 0 1 1 0], [2; 1], [1; 0; 0; 1], struct('s', 2), struct('fid', 0));",
  entry: 'nucbench_sedumi',
  version: versionIn,
});
