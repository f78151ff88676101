import { cellText, idOf } from './tables/cells.ts';
import { EventLog } from './events.ts';
import { BadLine, type Reader } from './reader.ts';
import { forEachRecord, isRecord } from './tables/records.ts';

const QUERY_FIELD = /^(q|query|query_?text|user_?query|search|search_?(query|term)|keywords?)$/i;

/** `ranking` events with their `items`, and `interaction` events that name a ranking and an item. */
export const metarank: Reader = {
  id: 'metarank',
  detect: ({ records }) =>
    records.some(
      (record) =>
        (record.event === 'ranking' && 'items' in record) ||
        (record.event === 'interaction' && 'item' in record) ||
        ((record.event === 'item' || record.event === 'user') && Array.isArray(record.fields)),
    ),
  async read(files, reading) {
    const events = new EventLog(reading);
    await files((file) =>
      forEachRecord(file, reading.builder, (record, line) => {
        const place = events.place(file, line, record.timestamp);
        const event = cellText(record.event).trim().toLowerCase();
        if (event === 'interaction') {
          const search =
            record.ranking === null || record.ranking === undefined ? -1 : events.search(cellText(record.ranking));
          const name = events.shared(idOf(record.type, 'type').trim());
          events.actions.push({
            search,
            name,
            document: events.document(idOf(record.item, 'item')),
            rank: -1,
            ...place,
          });
        } else if (event === 'ranking') {
          const { items, fields } = record;
          if (!Array.isArray(items)) throw new BadLine('the ranking has no list of items');
          if (!items.length) return events.note('searches without results, left out', place);
          const documents = items.map((item) => events.document(idOf(isRecord(item) ? item.id : item, 'item')));
          const named = Array.isArray(fields) ? fields.filter(isRecord) : [];
          const field =
            named.find(({ name }) => name === 'query') ?? named.find(({ name }) => QUERY_FIELD.test(cellText(name)));
          const search = events.search(idOf(record.id, 'id'));
          if (!cellText(field?.value)) events.note('rankings without a "query" field, read as one empty query', place);
          events.lists.push({ search, query: events.shared(cellText(field?.value)), documents, ...place });
        } else if (event === 'item' || event === 'user') {
          events.note('events that describe an item or a user, left out', place);
        } else throw new BadLine('the record is no Metarank event');
      }),
    );
    events.finish();
  },
};
