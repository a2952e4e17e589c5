import { type ConeProgram, CONSTANT } from './program.js';

/**
 * The sparse SDPA format, in the subset that CSDP, SDPA, DSDP and SDPT3 all read alike: the upper
 * triangle, no duplicates, the one diagonal block last. `comments` must be free of `=` and `*`.
 */
export function toSdpaFormat(
  { cost, cones, entries }: ConeProgram,
  comments: readonly string[] = [],
): string {
  const header = [
    ...comments.map((comment) => `* ${comment}`),
    cost.length,
    cones.length,
    cones.map(({ kind, size }) => (kind === 'linear' ? -size : size)).join(' '),
    cost.join(' '),
  ];
  // SDPA's F₀ is subtracted. JavaScript prints the shortest digits that give the same double back.
  const body = entries
    .toSorted((a, b) => a.variable - b.variable || a.cone - b.cone)
    .map(
      ({ variable, cone, row, column, value }) =>
        `${variable + 1} ${cone + 1} ${row + 1} ${column + 1} ${variable === CONSTANT ? -value : value}`,
    );
  return `${header.join('\n')}\n${body.join('\n')}\n`;
}
