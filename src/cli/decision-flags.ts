import { GRID_DEFAULTS, GRID_FIELDS } from '../benches/click-models/bias-report.ts';
import {
  CANDIDATE_DEFAULTS,
  CANDIDATE_FIELDS,
  type CandidateOptions,
} from '../benches/click-models/decisions/candidate-options.ts';
import { readCandidate, type Candidate } from '../benches/click-models/decisions/candidate.ts';
import type { Arguments, Flags } from './command.ts';
import { flagsOf, valuesFrom } from './field-flags.ts';
import { fileSources } from './files.ts';

export const RANKING_FLAGS: Flags = {
  ranking: {
    value: 'FILE',
    help: 'The ranking to test: a table of query, document and rank or score; a TREC run; or a saved ranker.',
  },
  topics: { value: 'FILE', help: 'The text of each query id in a TREC run: an id and a query on each line.' },
  ...flagsOf(CANDIDATE_FIELDS, CANDIDATE_DEFAULTS),
};

export async function candidateFrom(args: Arguments): Promise<Candidate | undefined> {
  if (!args.has('ranking')) return undefined;
  return readCandidate(await fileSources(['ranking', 'topics'].flatMap(args.all)), args.text('encoding'));
}

export function candidateOptionsFrom(args: Arguments): CandidateOptions {
  return valuesFrom(args, CANDIDATE_FIELDS, CANDIDATE_DEFAULTS);
}

export const GRID_FLAGS: Flags = flagsOf(GRID_FIELDS, GRID_DEFAULTS);

export function gridColumnsFrom(args: Arguments): number | null {
  return valuesFrom(args, GRID_FIELDS, GRID_DEFAULTS).gridColumns;
}
