// Outlives the harness, however that ends, and then cleans up after it.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { WatchdogNotice } from './watchdog.js';

const runs = new Map<string, number | undefined>();
for await (const line of createInterface({ input: process.stdin })) {
  const { marker, leader, ended } = JSON.parse(line) as WatchdogNotice;
  if (ended) runs.delete(marker);
  else runs.set(marker, leader);
}

if (runs.size > 0) {
  const { killTree, processTree } = await import('./tree.js');
  for (const [marker, leader] of runs) killTree(processTree(marker, leader));
}
rmSync(process.argv[2]!, { recursive: true, force: true, maxRetries: 3 });
