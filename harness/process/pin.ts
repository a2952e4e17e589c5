import { execa } from 'execa';
import type { Member, ProcessTree } from './tree.js';

/** Moves every thread to one core, where all that they start later will stay too. It needs `taskset`. */
export async function pinTree(tree: ProcessTree, core: number): Promise<void> {
  // A member may end before its turn, which is no failure.
  const pin = ({ pid }: Member): Promise<unknown> =>
    execa('taskset', ['-a', '-c', '-p', `${core}`, `${pid}`], { stdio: 'ignore', reject: false });
  await Promise.all(tree.members().map(pin));
}
