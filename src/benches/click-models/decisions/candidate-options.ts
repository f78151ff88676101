import type { Fields } from '../../../util/fields.ts';

export interface CandidateOptions {
  results: 'auto' | 'replace' | 'reorder';
  independent: boolean;
}

export const CANDIDATE_DEFAULTS: CandidateOptions = { results: 'auto', independent: false };

export const CANDIDATE_FIELDS: Required<Fields<CandidateOptions>> = {
  results: {
    kind: 'choice',
    label: 'Each search shows',
    help: 'Automatic only reorders if the log’s results come and go, as with filters or stock.',
    choices: [
      { value: 'auto', label: 'Automatic' },
      { value: 'replace', label: 'The ranking’s results' },
      { value: 'reorder', label: 'Its own results, reordered' },
    ],
  },
  independent: {
    kind: 'switch',
    label: 'This ranking never saw this log',
    help: 'Gives a verdict though it seems to be learned from it.',
  },
};
