import { totalmem } from 'node:os';
import { GB } from '../support/units.js';

/** Per solve. A limit that is left out does not apply. */
export interface Limits {
  readonly seconds?: number;
  readonly bytes: number;
}

export const DEFAULT_TIME_LIMIT = 600;
export const DEFAULT_TOLERANCE = 1e-8;

/** Three quarters of the memory that this process may use, in steps of a quarter GB. */
export function defaultMemoryLimit(): number {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.floor((3 * available) / GB)) * (GB / 4);
}
