// Prepares a suite's instances, and remembers the recent ones.
import { InputError } from '../../solvers/input-error.js';
import type { Progress } from '../records/progress.js';
import { canonicalJson } from '../support/digest.js';
import { identifyDataset, loadData, type SuiteInstance } from './identity.js';
import { prepare, type PreparedInstance, reduceDataset, type ReducedDataset } from './prepare.js';

const CACHED_ENTRIES = 2_000_000;
const CACHED_VALUES = 100;

/** Keeps the most recent values whose sizes add up to `CACHED_ENTRIES`, and always the last. */
class Recent<Value extends ReducedDataset> {
  private readonly values = new Map<string, Value>();

  get(key: string, make: () => Value): Value {
    const known = this.values.get(key);
    if (known) return known;
    const size = ({ original }: Value): number => original.A.data.length + original.B.data.length;
    let total = [...this.values.values()].reduce((sum, value) => sum + size(value), 0);
    for (const [oldest, value] of this.values) {
      if (total <= CACHED_ENTRIES && this.values.size < CACHED_VALUES) break;
      this.values.delete(oldest);
      total -= size(value);
    }
    return this.values.set(key, make()).get(key)!;
  }
}

export class InstanceCache {
  private readonly datasets = new Recent<ReducedDataset>();
  private readonly instances = new Recent<PreparedInstance>();

  constructor(private readonly progress?: Progress) {}

  reduced({ data, identity, intercept }: SuiteInstance): ReducedDataset {
    return this.datasets.get(`${identity.hash} ${intercept}`, () => {
      const dataset = loadData(data);
      if (!identity.generator && identifyDataset(dataset, identity.name).hash !== identity.hash) {
        throw new InputError(
          `the data of "${identity.name}" changed while the suite ran; run it again`,
        );
      }
      return reduceDataset(dataset, intercept, { progress: this.progress });
    });
  }

  prepared(instance: SuiteInstance): PreparedInstance {
    return this.instances.get(canonicalJson(instance), () =>
      prepare(instance, this.reduced(instance), { progress: this.progress, secondOpinion: true }),
    );
  }
}
