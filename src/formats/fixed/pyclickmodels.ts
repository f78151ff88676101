import { EMPTY_QUERY } from '../../log/report.ts';
import { meetsRule } from '../mapping/outcome.ts';
import { cellText, checkedFlag, idOf } from '../tables/cells.ts';
import { BadLine, skippingBadLines } from '../tables/bad-line.ts';
import { pick } from '../tables/nested.ts';
import { isRecord, recordsOf, type JsonRecord } from '../tables/records.ts';
import type { Reader } from './reader.ts';

/** `{"search_keys": {...}, "judgment_keys": [{"session": [{"doc", "click", "purchase"}]}]}`, a query to a line. */
export const pyClickModels: Reader = {
  id: 'pyclickmodels',
  detect: ({ records }) => records.some((record) => 'search_keys' in record && 'judgment_keys' in record),
  read: (files, { builder, outcome, outcomeFields }) =>
    files(async (file) => {
      const readRecord = skippingBadLines(
        builder.report,
        ({ search_keys: keys, judgment_keys: sessions }: JsonRecord, line) => {
          if (!isRecord(keys) || !Array.isArray(sessions)) throw new BadLine('search_keys or judgment_keys is missing');
          const names = Object.keys(keys).sort();
          const query = names.map((name) => (names.length > 1 ? `${name}:` : '') + cellText(keys[name])).join('|');
          if (!query) builder.report.note(EMPTY_QUERY, line);
          const readSession = skippingBadLines(builder.report, (results: unknown) => {
            if (!Array.isArray(results) || !results.length) throw new BadLine('a session has no results');
            const documents = results.map((result) => idOf(pick(result, ['doc']), 'document'));
            const clicks = results.map((result) => checkedFlag(pick(result, ['click']), 'click'));
            builder.add({ query, documents, clicks, line });
            results.forEach((result, k) => {
              if (pick(result, ['purchase'])) outcomeFields.add('purchase');
              if (outcome?.names.some((name) => meetsRule(pick(result, [name]), outcome)))
                builder.markOutcome(builder.results - results.length + k);
            });
          });
          for (const session of sessions) readSession(pick(session, ['session']), line);
        },
      );
      for await (const records of recordsOf(file, builder.report))
        for (const [record, line] of records) readRecord(record, line);
    }),
};
