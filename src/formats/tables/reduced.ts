import type { Role } from '../options.ts';

// The tables that `clicklab sql` writes. Engines split them into parts, often without a header, and a part can be too
// small to guess from. So the last cell of every row says what the columns are.

const OWN_COLUMNS = {
  sessions: { documents: 'document', ranks: 'rank', clicks: 'click', count: 'count' },
  totals: {
    document: 'document',
    position: 'rank',
    click_distance: 'distance',
    impressions: 'impressions',
    clicks: 'click',
  },
} satisfies Record<string, Record<string, Role>>;

export const MARK_COLUMN = 'written_by';

export interface Reduced {
  shape: keyof typeof OWN_COLUMNS;
  extras: ('region' | 'segment')[];
}

/** The quotes make every row of a CSV file show how its writer escapes them. */
export function markOf({ shape, extras }: Reduced): string {
  return `clicklab "${[shape, ...extras].join(' ')}"`;
}

export function headerOf({ shape, extras }: Reduced): string[] {
  return ['query', ...extras, ...Object.keys(OWN_COLUMNS[shape]), MARK_COLUMN];
}

/** The role of each column that has one. */
export function rolesOf({ shape }: Reduced): Record<string, Role> {
  return { query: 'query', region: 'region', ...OWN_COLUMNS[shape] };
}

/** Undefined if the cell is no mark. */
export function markedIn(cell: unknown): Reduced | undefined {
  const found = typeof cell === 'string' && /^clicklab "(sessions|totals)((?: region)?(?: segment)?)"$/.exec(cell);
  return found ? ({ shape: found[1], extras: found[2].split(' ').slice(1) } as Reduced) : undefined;
}
