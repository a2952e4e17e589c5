// A ranking in a sentence, and what a reader should know before quoting it.
import { describeMachine } from '../../harness/records/environment.js';
import { defined, distinct } from '../../harness/support/statistics.js';
import { formatDuration, plural, threeDigits } from '../../harness/support/units.js';
import { type Mean, meanOf, type Standing, standings } from './standings.js';
import { wereTimedApart } from './measurement.js';
import { partOf, type Study, type StudyProblem } from './study.js';
import { intervalText, ratioOf } from './uncertainty.js';

export const TIMED_APART = "They were timed apart, so the interval allows for the machine's drift.";
const MAX_NAMES = 4;
const LIST = new Intl.ListFormat('en-GB');

export function listed(names: readonly string[]): string {
  const shown =
    names.length > MAX_NAMES
      ? [...names.slice(0, MAX_NAMES - 1), `${names.length - MAX_NAMES + 1} others`]
      : names;
  return LIST.format(shown);
}

/** Sentences on how the times of solvers that are being compared were taken. */
export function timingCaveats(compared: readonly Pick<Mean, 'solver' | 'marks'>[]): string[] {
  const [cold, disturbed] = (['cold', 'disturbed'] as const).map((mark) =>
    compared.filter(({ marks }) => marks.includes(mark)).map(({ solver }) => solver),
  ) as [string[], string[]];
  const caveats: string[] = [];
  if (cold.length > 0 && cold.length < compared.length) {
    caveats.push(`The times were not taken alike: ${listed(cold)} ran cold.`);
  }
  if (disturbed.length > 0) caveats.push(`Other work disturbed runs of ${listed(disturbed)}.`);
  return caveats;
}

/** The best solver and all that tie with it. If none does, the best and the second best. */
function leaders(study: Study): Standing[] {
  const solving = standings(study).filter(({ solved }) => solved > 0);
  const top = solving.filter(({ atTop }) => atTop);
  return top.length > 1 ? top : solving.slice(0, 2);
}

function verdict(study: Study, compared: readonly Standing[]): string {
  const [first, second] = compared;
  const problems = plural(study.problems.length, 'problem');
  if (!first) return `No solver solved any of the ${problems}.`;
  const result = `${first.solved} of ${problems} in a shifted geometric mean of ${formatDuration(first.seconds)}`;
  if (study.solvers.length === 1) return `${first.solver} solved ${result}.`;
  if (!second) return `Only ${first.solver} solved anything: ${result}.`;

  const lead = `${threeDigits(second.relative.value)}×`;
  const interval = intervalText(second.relative);
  const charged = second.unsolved && `, which solved ${second.solved} and is charged for the rest`;
  if (second.atTop) {
    const names = listed(compared.map(({ solver }) => solver));
    return `${names} tie at the top: ${first.solver} solved ${result}, and ${second.solver} took ${lead} as long (${interval}).`;
  }
  return `${first.solver} is fastest: it solved ${result}, ${lead} ahead of ${second.solver} (${interval})${charged}.`;
}

/** The verdict in a few words. `finding` has the evidence and the caveats. */
export function headline(study: Study): string {
  const compared = leaders(study);
  const [first, second] = compared;
  if (!first) return 'No solver solved any problem';
  if (study.solvers.length === 1) {
    return `${first.solver} solved ${first.solved} of ${plural(study.problems.length, 'problem')}`;
  }
  if (!second) return `Only ${first.solver} solved anything`;
  if (!second.atTop) return `${first.solver} is fastest, by ${threeDigits(second.relative.value)}×`;
  return compared.length > 2
    ? `${compared.length} solvers tie for fastest`
    : `${first.solver} and ${second.solver} tie`;
}

/** For a study at one tolerance. */
export function finding(study: Study): string {
  const compared = leaders(study);
  const caveats = timingCaveats(compared);
  const { records } = partOf(
    study,
    study.problems,
    compared.map(({ solver }) => solver),
  );
  const isApart = ({ measurements }: StudyProblem): boolean =>
    wereTimedApart(defined(compared.map(({ solver }) => measurements.get(solver))));
  if (study.problems.some(isApart)) {
    caveats.push(TIMED_APART);
  }
  if (distinct(records.map(({ environment }) => describeMachine(environment))).length > 1) {
    caveats.push('The runs come from different machines.');
  }
  return [verdict(study, compared), ...caveats].join(' ');
}

/** A mean can hide that its lead comes from a few problems, or from the charge for failures. */
export function headToHead(study: Study): string | undefined {
  const [first, second] = leaders(study).map(({ solver }) => solver);
  if (!first || !second || study.problems.length === 1) return undefined;
  const shared = study.problems.filter(
    ({ measurements }) => measurements.get(first)?.time && measurements.get(second)?.time,
  );
  if (shared.length === 0) return `${first} and ${second} solved no problem in common.`;
  const ratios = shared.map(({ measurements }) =>
    ratioOf(measurements.get(second)!.time!, measurements.get(first)!.time!),
  );
  const wins = ratios.filter(({ low }) => low > 1).length;
  const losses = ratios.filter(({ high }) => high < 1).length;
  const score = `On the ${plural(shared.length, 'problem')} that both solved, ${first} is ahead on ${wins} and ${second} on ${losses}, with ${plural(shared.length - wins - losses, 'tie')}`;
  if (shared.length === study.problems.length) return `${score}.`;
  const both = partOf(study, shared);
  const ratio = ratioOf(meanOf(both, second), meanOf(both, first));
  return `${score}; there ${second} took ${threeDigits(ratio.value)}× as long (${intervalText(ratio)}).`;
}
