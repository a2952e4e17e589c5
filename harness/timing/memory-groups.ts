// Solvers that are timed together are all loaded at once, and together must keep to the memory limit.
import { total } from '../support/statistics.js';
import { MB } from '../support/units.js';

/** Garbage grows over many calls, so a process is given this much room beyond its first peak. */
const HEADROOM = { factor: 1.25, bytes: 64 * MB };

/** Splits into groups whose processes fit the limit together, and gives each its share of the limit. */
export function withinMemory<Member>(
  members: readonly Member[],
  peakOf: (member: Member) => number | undefined,
  limit: number,
): Map<Member, number>[] {
  const groups: Map<Member, number>[] = [];
  const needOf = (group: Map<Member, number>): number => total([...group.values()]);
  for (const member of members) {
    const need = HEADROOM.factor * (peakOf(member) ?? 0) + HEADROOM.bytes;
    const group = groups.find((one) => needOf(one) + need <= limit);
    if (group) group.set(member, need);
    else groups.push(new Map([[member, need]]));
  }
  return groups.map(
    (group) =>
      new Map([...group].map(([member, need]) => [member, (limit * need) / needOf(group)])),
  );
}
