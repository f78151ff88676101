import Papa from 'papaparse';
import { lines } from './read.ts';

// A log is a list of searches: { id, user, time, query, results: [{ document, clicked }] }. Each shape writes it as
// one or more files. `mix` puts rows in some other order.

const csv = (rows) => Papa.unparse(rows);
const iso = (time) => new Date(time).toISOString();
const shown = (log) =>
  log.flatMap((search) => search.results.map((result, k) => ({ ...search, ...result, rank: k + 1 })));
const clicked = (log) =>
  shown(log)
    .filter((row) => row.clicked)
    .map((row) => ({ ...row, time: row.time + 1000 * row.rank }));
const documents = (search) => search.results.map(({ document }) => document);
const impression = ({ id, query, document, rank }) => ({ search_id: id, query, doc_id: document, position: rank });
const pagesOf = (search) =>
  [0, 2, 4].map((from) => ({ from, hits: documents(search).slice(from, from + 2) })).filter(({ hits }) => hits.length);
const ubiEvent = (name, { id, time, document, rank }, more?) => ({
  action_name: name,
  query_id: id,
  timestamp: iso(time),
  event_attributes: { object: { object_id: document }, position: { ordinal: rank } },
  ...more,
});
const ubiQuery = ({ id, user, time, query }, more?) => ({
  query_id: id,
  client_id: user,
  user_query: query,
  timestamp: iso(time),
  ...more,
});
const ga4 = (name, { user, time }, more) => ({
  event_name: name,
  event_timestamp: 1000 * time,
  user_pseudo_id: user,
  ...more,
});

export const SHAPES = {
  'a row per result': (log, mix) => [
    csv(mix(shown(log)).map((row) => ({ ...impression(row), clicked: +row.clicked }))),
  ],
  'impressions and clicks by document': (log, mix) => [
    csv(
      mix(clicked(log)).map(({ id, document, time }) => ({
        search_id: id,
        clicked_item_id: document,
        clicked_at: iso(time),
      })),
    ),
    csv(mix(shown(log)).map(impression)),
  ],
  'impressions and clicks by rank': (log, mix) => [
    csv(mix(shown(log)).map(impression)),
    csv(mix(clicked(log)).map(({ id, rank }) => ({ search_id: id, click_position: rank }))),
  ],
  'impressions and clicks with a flag in both': (log, mix) =>
    [shown, clicked].map((rowsOf, flag) => csv(mix(rowsOf(log)).map((row) => ({ ...impression(row), clicked: flag })))),
  'one table in parts by its flag': (log, mix) =>
    [1, 0].map((flag) =>
      csv(
        mix(shown(log))
          .filter((row) => +row.clicked === flag)
          .map((row) => ({ ...impression(row), clicked: flag })),
      ),
    ),
  'searches, impressions and clicks': (log, mix) => [
    csv(mix(shown(log)).map(({ id, document, rank }) => ({ request_id: id, sku: document, rank }))),
    csv(mix(log).map(({ id, query }) => ({ request_id: id, query }))),
    csv(mix(clicked(log)).map(({ id, document, time }) => ({ request_id: id, sku: document, click_time: time }))),
  ],
  'lists and clicks by user': (log, mix) => [
    lines(
      ...mix(log).map((search) => ({
        user_id: search.user,
        ts: search.time,
        query: search.query,
        results: documents(search),
      })),
    ),
    csv(
      mix(clicked(log)).map(({ user, document, time }) => ({ user_id: user, doc_id: document, clicked_at: iso(time) })),
    ),
  ],
  'a row per click': (log, mix) => [
    lines(
      ...mix(log.flatMap((search) => (clicked([search]).length ? clicked([search]) : [search]))).map((row) => ({
        search_id: row.id,
        query: row.query,
        results: documents(row),
        clicked_doc: row.document ?? null,
      })),
    ),
  ],
  'events with a search id': (log, mix) => [
    csv(
      mix([
        ...shown(log).map((row) => ({ event: 'Result Viewed', ...impression(row) })),
        ...clicked(log).map((row) => ({ event: 'result TAPPED', ...impression(row), query: '' })),
      ]),
    ),
  ],
  'events of which a click is its result’s only one': (log, mix) => [
    csv(mix(shown(log)).map((row) => ({ ...impression(row), action: row.clicked ? 'click' : 'impression' }))),
  ],
  'events with lists': (log, mix) => [
    lines(
      ...mix([
        ...log.map((search) => ({
          type: 'search',
          search_id: search.id,
          query: search.query,
          results: documents(search),
        })),
        ...clicked(log).map(({ id, document }) => ({ type: 'click', search_id: id, item_id: document })),
      ]),
    ),
  ],
  pages: (log, mix) => [
    csv(
      mix(shown(log)).map((row) => ({
        ...impression(row),
        page: Math.ceil(row.rank / 2),
        position: 2 - (row.rank % 2),
        clicked: +row.clicked,
      })),
    ),
  ],
  'a grid': (log, mix) => [
    csv(
      mix(shown(log)).map(({ id, query, document, rank, clicked: is }) => ({
        search_id: id,
        query,
        doc_id: document,
        row: Math.floor((rank - 1) / 3),
        col: (rank - 1) % 3,
        clicked: +is,
      })),
    ),
  ],
  'a grid with clicks by cell': (log, mix) =>
    [shown, clicked].map((rowsOf, isClicks) =>
      csv(
        mix(rowsOf(log)).map(({ id, query, document, rank }) => ({
          search_id: id,
          ...(isClicks
            ? { click_row: Math.ceil(rank / 2) }
            : { query, doc_id: document, tile_row: Math.ceil(rank / 2) }),
          [isClicks ? 'click_column' : 'tile_col']: 2 - (rank % 2),
        })),
      ),
    ),
  'events whose clicks have only a rank': (log, mix) => [
    csv(
      mix([
        ...shown(log).map((row) => ({ event: 'impression', ...impression(row) })),
        ...clicked(log).map((row) => ({ event: 'click', ...impression(row), doc_id: '' })),
      ]),
    ),
  ],
  'flat GA4': (log, mix) => [
    csv(
      mix([
        ...shown(log).map((row) =>
          ga4('view_item_list', row, { search_term: row.query, item_id: row.document, item_list_index: row.rank }),
        ),
        ...clicked(log).map((row) =>
          ga4('select_item', row, { search_term: '', item_id: row.document, item_list_index: '(not set)' }),
        ),
      ]),
    ),
  ],
  'nested GA4': (log, mix) => [
    lines(
      ...mix([
        ...log.map((search) =>
          ga4('view_item_list', search, {
            event_params: [
              {
                key: 'page_location',
                value: {
                  string_value: `https://example.org/?${new URLSearchParams({ q: search.query })}`,
                  int_value: null,
                },
              },
            ],
            items: documents(search).map((id, k) => ({ item_id: id, item_list_index: String(k) })),
          }),
        ),
        ...clicked(log).map((row) => ga4('select_item', row, { event_params: [], items: [{ item_id: row.document }] })),
      ]),
    ),
  ],
  'Algolia, whose views have no id': (log, mix) => [
    lines(
      ...mix([
        ...log.map((search) => ({
          eventType: 'view',
          userToken: search.user,
          timestamp: search.time,
          query: search.query,
          objectIDs: documents(search),
        })),
        ...clicked(log).map((row) => ({
          eventType: 'click',
          queryID: row.id,
          userToken: row.user,
          timestamp: row.time,
          objectIDs: [row.document],
          positions: [row.rank],
        })),
      ]),
    ),
  ],
  'Elastic in pages': (log, mix) => [
    lines(
      ...mix([
        ...log.flatMap((search) =>
          pagesOf(search).map(({ from, hits }) => ({
            '@timestamp': iso(search.time + from),
            event: { action: 'search' },
            session: { id: search.user },
            search: {
              query: search.query,
              page: { current: from / 2 + 1 },
              results: { items: hits.map((id) => ({ document: { id } })) },
            },
          })),
        ),
        ...clicked(log).map((row) => ({
          '@timestamp': iso(row.time),
          event: { action: 'search_click' },
          session: { id: row.user },
          search: { query: row.query },
          document: { id: row.document },
        })),
      ]),
    ),
  ],
  'UBI with impressions': (log, mix) => [
    lines(
      ...mix([
        ...shown(log).map((row) => ubiEvent('impression', row)),
        ...clicked(log).map((row) => ubiEvent('Click', row)),
      ]),
    ),
    lines(...mix(log).map((search) => ubiQuery(search))),
  ],
  'UBI with an id for each page': (log, mix) => [
    lines(
      ...mix([
        ...log.flatMap((search) =>
          pagesOf(search).map(({ from, hits }) =>
            ubiQuery(
              { ...search, id: `${search.id}/${from}`, time: search.time + from },
              { query: JSON.stringify({ from }), query_response_hit_ids: hits },
            ),
          ),
        ),
        ...clicked(log).map((row) => ubiEvent('click', { ...row, id: `${row.id}/${row.rank - 2 + (row.rank % 2)}` })),
      ]),
    ),
  ],
  Metarank: (log, mix) => [
    lines(
      ...mix([
        ...log.map((search) => ({
          event: 'ranking',
          id: search.id,
          fields: [{ name: 'query', value: search.query }],
          items: documents(search).map((id) => ({ id })),
        })),
        ...clicked(log).map(({ id, document }, k) => ({
          event: 'interaction',
          id: `e${k}`,
          type: 'click',
          ranking: id,
          item: document,
        })),
      ]),
    ),
  ],
};

export function totalsOf(log) {
  const totals = new Map();
  for (const { query, document, rank, clicked: is } of shown(log)) {
    const key = JSON.stringify([query, document, rank]);
    const total = totals.get(key) ?? { query, doc_id: document, position: rank, impressions: 0, clicks: 0 };
    totals.set(key, { ...total, impressions: total.impressions + 1, clicks: total.clicks + is });
  }
  return [...totals.values()];
}
