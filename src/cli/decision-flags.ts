import { GRID_DEFAULTS, GRID_FIELDS } from '../lab/bias-report.ts';
import { readCandidate, type Candidate } from '../lab/decisions/candidate.ts';
import type { Arguments, Flags } from './command.ts';
import { flagsOf, valuesFrom } from './field-flags.ts';
import { fileSources } from './files.ts';

export const RANKING_FLAGS: Flags = {
  ranking: {
    value: 'FILE',
    help: 'The ranking to test: a table of query, document and rank or score; a TREC run; or a saved ranker.',
  },
  topics: { value: 'FILE', help: 'The text of each query id in a TREC run: an id and a query on each line.' },
  independent: { help: 'Declare that the ranking was not learned from this log, though it may look so.' },
};

export async function candidateFrom(args: Arguments): Promise<Candidate | undefined> {
  if (!args.has('ranking')) return undefined;
  return readCandidate(await fileSources(['ranking', 'topics'].flatMap(args.all)), args.text('encoding'));
}

export const GRID_FLAGS: Flags = flagsOf(GRID_FIELDS, GRID_DEFAULTS);

export function gridColumnsFrom(args: Arguments): number | null {
  return valuesFrom(args, GRID_FIELDS, GRID_DEFAULTS).gridColumns;
}
