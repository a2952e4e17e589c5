// `npm run bench`, or `npm run bench -- PART...`. Prints the tables of docs/performance.md,
// and keeps each part's findings in results/bench/.
import { currentEnvironment, describeMachine } from '#dist/harness/records/environment.js';
import { againstC } from './against-c.js';
import { againstNumpy } from './against-numpy.js';
import { againstSdpt3, conicOnBothKernels } from './conic.js';
import { runPart } from './findings.js';
import { fitting } from './fitting.js';
import { kernels } from './kernels.js';
import { ROOT } from './measure.js';
import { harnessOverhead, reportGrowth } from './overhead.js';
import { quickSuite } from './quick.js';
import { rankings } from './ranking.js';
import { growthWithRows, growthWithSize } from './scale.js';
import { timesAgainstLoop, timesRise } from './timing.js';

const PARTS: Record<string, () => Promise<void> | void> = {
  kernels,
  table1: () => againstC(1, [10, 20, 30, 40, 50, 60], ['ipm', 'admm']),
  'low-rank': () => againstC(10, [10, 20, 30, 60], []),
  conic: againstSdpt3,
  'conic-kernels': conicOnBothKernels,
  'numpy-native': () => againstNumpy('native'),
  'numpy-wasm': () => againstNumpy('wasm'),
  size: growthWithSize,
  rows: growthWithRows,
  fitting,
  overhead: harnessOverhead,
  reports: reportGrowth,
  timing: timesAgainstLoop,
  ranking: rankings,
  rising: timesRise,
  quick: quickSuite,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (wanted.every((name) => Object.hasOwn(PARTS, name))) {
  console.log(describeMachine(currentEnvironment(1)));
  for (const name of wanted) await runPart(name, PARTS[name]!, `${ROOT}results/bench`);
} else {
  console.error(`the parts are ${Object.keys(PARTS).join(', ')}`);
  process.exitCode = 2;
}
