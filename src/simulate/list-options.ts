import { LIMITS } from '../log/limits.ts';
import { TOP_GRADE } from '../models/tables.ts';
import { checkNumber } from '../util/errors.ts';
import type { Fields } from '../util/fields.ts';

/** How the values in a table of lists become users. */
export interface UserOptions {
  positionBias: number | null;
  topGrade: number | null;
  /** Chances from grade 0 up, with slashes between; empty for the usual rule. */
  attractionByGrade: string;
  satisfactionByGrade: string;
}

export interface ListOptions extends UserOptions {
  model: string;
  /** As the setting of that name. */
  fixed: string;
  sessions: number | null;
  depth: number | null;
  seed: number;
}

export const SESSIONS_PER_LIST = 100;

export const USER_DEFAULTS: UserOptions = {
  positionBias: null,
  topGrade: null,
  attractionByGrade: '',
  satisfactionByGrade: '',
};

export const LIST_DEFAULTS: ListOptions = {
  ...USER_DEFAULTS,
  model: 'dbn',
  fixed: '',
  sessions: null,
  depth: null,
  seed: 1,
};

export function chancesIn(text: string): number[] {
  const chanceOf = (part: string): number =>
    checkNumber('Each chance in a list such as 0.1/0.4/0.9', part, { min: 0, max: 1 });
  return text ? text.split('/').map(chanceOf) : [];
}

export const USER_FIELDS: Required<Fields<UserOptions>> = {
  attractionByGrade: {
    kind: 'text',
    label: 'Attraction by grade',
    help: 'From grade 0 up, as in 0.1/0.4/0.9. By default 0.1 + 0.9 (2^grade − 1) / (2^top − 1).',
    check: chancesIn,
  },
  satisfactionByGrade: {
    kind: 'text',
    label: 'Satisfaction by grade',
    help: 'From grade 0 up, as in 0/0.3/0.8. By default (2^grade − 1) / 2^top.',
    check: chancesIn,
  },
  topGrade: {
    kind: 'number',
    min: 1,
    max: TOP_GRADE,
    unset: 'the highest in the lists',
    label: 'Top grade',
    help: 'The top of the scale, if the lists do not reach it.',
  },
  positionBias: {
    kind: 'number',
    min: 0,
    max: 10,
    unset: '1',
    label: 'Position bias',
    help: 'In PBM and UBM, examination is 1 / rank to this power, 1 by default.',
  },
};

export const LIST_FIELDS: Required<Fields<ListOptions>> = {
  model: { kind: 'text', label: 'Users follow' },
  sessions: {
    kind: 'number',
    min: 1,
    max: LIMITS.sessions,
    integer: true,
    unset: `${SESSIONS_PER_LIST} a list, or its count`,
    label: 'Sessions',
  },
  depth: {
    kind: 'number',
    min: 1,
    max: LIMITS.resultsPerList,
    integer: true,
    unset: 'whole lists',
    label: 'Results shown',
  },
  seed: { kind: 'number', min: 0, max: 2 ** 31 - 1, integer: true, label: 'Seed' },
  fixed: {
    kind: 'text',
    label: 'Other parameters',
    help: 'Such as continuation=0.8, or examination=1/0.6/0.4 by rank.',
  },
  ...USER_FIELDS,
};
