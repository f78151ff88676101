import type { Declaration } from '../model.ts';
import { sdbn } from './sdbn.ts';

export const sdbnP: Declaration = {
  ...sdbn,
  id: 'sdbn-p',
  label: 'SDBN(P)',
  name: 'SDBN with a next-page link',
  story:
    'The user behaves as in SDBN, and treats the link to the next page as one more result, whose appeal depends on the query.',
  paper: 'Chuklin, Serdyukov and de Rijke, CIKM 2013',
  pager: 'per-query',
};

export const sdbnPQ: Declaration = {
  ...sdbnP,
  id: 'sdbn-p-q',
  label: 'SDBN(P-Q)',
  name: 'SDBN with one next-page link for all queries',
  story:
    'The user behaves as in SDBN, and treats the link to the next page as one more result, with the same appeal for every query.',
  pager: 'shared',
};
