// Finds the least effort at which the referee accepts. It knows nothing of solvers or processes.
import type { Effort } from '../registry/spec.js';

/** Efforts are told apart down to this ratio. */
const RESOLUTION = 1.1;
/** A time grows in step with a count, so the least count is pinned down further. A tolerance is not. */
const COUNT_RESOLUTION = 1.02;
export const MAX_ATTEMPTS = 60;
/** So many attempts in a row with one result mean that the option no longer does anything. */
const STUCK = 14;
/** Errors this close are one result: a solver with a random start rounds differently each time. */
const ROUNDING = 1e-13;
/** How many lesser efforts must miss in a row: more where errors have been seen to rise. */
const MISSES = { steady: 2, uneven: 7 };

/** After so many attempts that gained nothing, the option is tried in the other direction. */
const FRUITLESS = 6;
/** How far in that direction, in powers of ten. */
const CONTRARY_DECADES = [2, 5, 10];
/** An error that falls by this factor has fallen for a reason. */
const CLEAR_GAIN = 4;

export interface Trial {
  readonly accepted: boolean;
  /** It passed a limit, and so would any greater effort. */
  readonly tooMuch: boolean;
  readonly error?: number;
}

type Attempted<Result> = Trial & { readonly result: Result };
export type Tried<Result> = Attempted<Result> & { readonly value: number };

export interface Searched<Result> {
  /** From the least effort to the greatest. There is always one. */
  readonly tried: Tried<Result>[];
  /** Whether the solver turned out to be more accurate with what the suite calls less effort. */
  readonly backwards: boolean;
}

function isWhole({ from, factor }: Effort): boolean {
  return Number.isInteger(from) && Number.isInteger(factor);
}

/** Greater for more effort, whether the option rises or falls. */
function level(effort: Effort, value: number): number {
  return Math.sign(effort.factor - 1) * Math.log(value);
}

function rounded(effort: Effort, value: number): number {
  return isWhole(effort) ? Math.round(value) : Number(value.toPrecision(3));
}

/** One step of the resolution towards more effort, or with −1 towards less. */
export function neighbour(effort: Effort, value: number, direction: 1 | -1): number {
  const sign = direction * Math.sign(effort.factor - 1);
  const next = rounded(effort, value * RESOLUTION ** sign);
  return next === value ? value + sign : next;
}

class Search<Result> {
  private readonly tried: Tried<Result>[] = [];
  backwards = false;

  constructor(
    private readonly effort: Effort,
    private readonly attempt: (value: number) => Promise<Attempted<Result>>,
    private readonly hasTime: () => boolean,
  ) {}

  private get open(): boolean {
    return this.tried.length < MAX_ATTEMPTS && this.hasTime();
  }

  private async at(value: number): Promise<Tried<Result>> {
    const known = this.tried.find((one) => one.value === value);
    if (known) return known;
    this.tried.push({ value, ...(await this.attempt(value)) });
    return this.tried.at(-1)!;
  }

  inOrder(): Tried<Result>[] {
    return this.tried.toSorted((a, b) => level(this.effort, a.value) - level(this.effort, b.value));
  }

  /** Returns a value that was too little, and the next that was not. */
  async bracket(): Promise<[number, number] | undefined> {
    const { accepted, tooMuch } = await this.at(this.effort.from);
    return accepted || tooMuch ? this.shrink() : this.grow();
  }

  private async grow(): Promise<[number, number] | undefined> {
    // A count may start slowly, and may never be reached if it is a fraction. So it is tried for longer.
    const fruitless = isWhole(this.effort) ? STUCK - 1 : FRUITLESS;
    for (let value = this.effort.from; this.open && !this.isStuck();) {
      const previous = value;
      value = rounded(this.effort, value * this.effort.factor);
      const { accepted, tooMuch } = await this.at(value);
      if (accepted || tooMuch) return [previous, value];
      if (this.tried.length === fruitless) this.backwards = await this.gainsTheOtherWay();
      if (this.backwards) break;
    }
    return undefined;
  }

  private async shrink(): Promise<[number, number] | undefined> {
    for (let value = this.effort.from; this.open;) {
      const previous = value;
      value = rounded(this.effort, value / this.effort.factor);
      if (value === previous || value === 0) break;
      const { accepted, tooMuch, error = Infinity } = await this.at(value);
      if (!accepted && !tooMuch) return [value, previous];
      const { error: atFirst = 0 } = this.tried[0]!;
      const gained = CLEAR_GAIN * error < atFirst && atFirst - error > ROUNDING;
      this.backwards = this.tried.length === FRUITLESS && gained;
      if (this.backwards) this.tried.length = 1;
      // A count may be far above what the solver uses, and comes down to 1 in the end.
      const stuck = !isWhole(this.effort) && this.isStuck();
      if (stuck) this.tried.length -= STUCK - 1;
      if (stuck || this.backwards) break;
    }
    return undefined;
  }

  private isStuck(): boolean {
    const { error } = this.tried.at(-1)!;
    const isSame = (one: Trial): boolean =>
      one.error === error || Math.abs(one.error! - error!) <= ROUNDING;
    return this.tried.slice(-STUCK).filter(isSame).length === STUCK;
  }

  /** These attempts only give evidence. They are not among those that were tried. */
  private async gainsTheOtherWay(): Promise<boolean> {
    const [first, ...later] = this.tried.map(({ error = Infinity }) => error) as [number];
    const best = Math.min(first, ...later);
    if (CLEAR_GAIN * best < first) return false;
    for (const decades of CONTRARY_DECADES) {
      if (!this.hasTime()) break;
      const value = this.effort.from * 10 ** (-Math.sign(this.effort.factor - 1) * decades);
      const {
        accepted,
        tooMuch,
        error = Infinity,
      } = await this.attempt(Number(value.toPrecision(3)));
      if (accepted || CLEAR_GAIN * error < best) return true;
      if (tooMuch) break;
    }
    return false;
  }

  async narrow([low, high]: [number, number], resolution: number): Promise<void> {
    while (this.open && Math.max(low / high, high / low) > resolution) {
      const middle = rounded(this.effort, Math.sqrt(low * high));
      if (middle === low || middle === high) return;
      const { accepted, tooMuch } = await this.at(middle);
      if (accepted || tooMuch) high = middle;
      else low = middle;
    }
  }

  /** Accelerated methods ripple, so a lesser effort may pass where a greater one missed. */
  async lookBelow(): Promise<void> {
    let value = this.inOrder().find(({ accepted }) => accepted)?.value;
    for (let misses = 0; value !== undefined && this.open && misses < this.patience();) {
      value = neighbour(this.effort, value, -1);
      if (value <= 0) return;
      misses = (await this.at(value)).accepted ? 0 : misses + 1;
    }
  }

  /** The least value that was accepted, after the miss that is next below it. */
  get edge(): [number, number] | undefined {
    const tried = this.inOrder();
    const place = tried.findIndex(({ accepted }) => accepted);
    return place > 0 ? [tried[place - 1]!.value, tried[place]!.value] : undefined;
  }

  private patience(): number {
    const errors = this.inOrder().flatMap(({ error }) => error ?? []);
    const rises = errors.some((error, index) => error > (errors[index - 1] ?? Infinity));
    return rises ? MISSES.uneven : MISSES.steady;
  }
}

export async function searchEffort<Result>(
  effort: Effort,
  attempt: (value: number) => Promise<Attempted<Result>>,
  hasTime: () => boolean,
): Promise<Searched<Result>> {
  const search = new Search(effort, attempt, hasTime);
  const bracket = await search.bracket();
  if (bracket) {
    await search.narrow(bracket, RESOLUTION);
    await search.lookBelow();
    if (effort.factor > 1 && search.edge) await search.narrow(search.edge, COUNT_RESOLUTION);
  }
  return { tried: search.inOrder(), backwards: search.backwards };
}
