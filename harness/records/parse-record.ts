import { InputError } from '../../solvers/input-error.js';
import { recordSchema } from './record-schema.js';
import { RECORD_VERSION, type RunRecord } from './record.js';

/** `place` names the file and line for error messages. */
export function parseRecord(value: unknown, place: string): RunRecord {
  if (typeof value !== 'object' || value === null) {
    throw new InputError(`${place}: this is not a record`);
  }
  const present = Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null));
  if (typeof present.version === 'number' && present.version > RECORD_VERSION) {
    throw new InputError(
      `${place}: format version ${present.version} is newer than this nucbench; upgrade nucbench to read it`,
    );
  }
  const parsed = recordSchema.safeParse(present);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new InputError(`${place}: bad field "${path.join('.')}": ${message}`);
}
