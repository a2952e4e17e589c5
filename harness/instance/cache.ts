// Prepares a suite's instances, and remembers the recent ones.
import { asKey } from '../../formats/spelling.js';
import { InputError } from '../../solvers/input-error.js';
import {
  chooseKernels,
  type KernelRequest,
  workOfPreparation,
} from '../../solvers/native/choose.js';
import type { Progress } from '../records/progress.js';
import { canonicalJson } from '../support/digest.js';
import {
  identifyDataset,
  identifyGenerated,
  identifyWeighted,
  loadData,
  type SuiteInstance,
} from './identity.js';
import { prepare, type PreparedInstance, reduceDataset, type ReducedDataset } from './prepare.js';
import { readWeights } from './read-weights.js';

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

  constructor(
    private readonly request: KernelRequest = {},
    private readonly progress?: Progress,
  ) {}

  reduced({ data, identity, intercept, weights }: SuiteInstance): ReducedDataset {
    return this.datasets.get(`${identity.hash} ${intercept}`, () => {
      const dataset = loadData(data);
      const W =
        weights && readWeights(weights.file, dataset.responseNames, weights.format, asKey).W;
      const plain = 'generator' in data ? identifyGenerated(data) : identifyDataset(dataset, '');
      if ((W ? identifyWeighted(plain, weights.file, W) : plain).hash !== identity.hash) {
        throw new InputError(
          `the data of "${identity.name}" changed while the suite ran; run it again`,
        );
      }
      const kernels = chooseKernels(this.request, workOfPreparation(identity));
      return reduceDataset(dataset, intercept, { weights: W, kernels, progress: this.progress });
    });
  }

  prepared(instance: SuiteInstance): PreparedInstance {
    return this.instances.get(canonicalJson(instance), () =>
      prepare(instance, this.reduced(instance), { progress: this.progress, secondOpinion: true }),
    );
  }
}
