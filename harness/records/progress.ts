import type { RunRecord } from './record.js';

/** What a long job says as it goes. */
export type ProgressEvent =
  | { readonly kind: 'note' | 'warning'; readonly text: string }
  | {
      readonly kind: 'working';
      readonly text: string;
      readonly done: number;
      readonly total: number;
      /** A forecast, for the whole job. */
      readonly secondsLeft?: number;
    }
  | {
      readonly kind: 'finished';
      readonly text: string;
      readonly done: number;
      readonly total: number;
      readonly record: RunRecord;
    };

export type Progress = (event: ProgressEvent) => void;
