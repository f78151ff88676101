import { EMPTY_QUERY } from '../../log/report.ts';
import { cellText, checkedFlag, idOf } from '../tables/cells.ts';
import { BadLine, skippingBadLines, type Reader } from '../reader.ts';
import { forEachRecord, isRecord, pick } from '../tables/records.ts';

/** `{"search_keys": {...}, "judgment_keys": [{"session": [{"doc", "click", "purchase"}]}]}`, a query to a line. */
export const pyClickModels: Reader = {
  id: 'pyclickmodels',
  detect: ({ records }) => records.some((record) => 'search_keys' in record && 'judgment_keys' in record),
  read: (files, { builder }) =>
    files((file) =>
      forEachRecord(file, builder, ({ search_keys: keys, judgment_keys: sessions }, line) => {
        if (!isRecord(keys) || !Array.isArray(sessions)) throw new BadLine('search_keys or judgment_keys is missing');
        const names = Object.keys(keys).sort();
        const query = names.map((name) => (names.length > 1 ? `${name}:` : '') + cellText(keys[name])).join('|');
        if (!query) builder.report.note(EMPTY_QUERY, line);
        const readSession = skippingBadLines(builder, (results: unknown) => {
          if (!Array.isArray(results) || !results.length) throw new BadLine('a session has no results');
          const documents = results.map((result) => idOf(pick(result, ['doc']), 'document'));
          const clicks = results.map((result) => checkedFlag(pick(result, ['click']), 'click'));
          builder.add({ query, documents, clicks, line });
        });
        for (const session of sessions) readSession(pick(session, ['session']), line);
      }),
    ),
};
