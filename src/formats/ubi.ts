import { cellText, idOf, isMissing, numberOf } from './tables/cells.ts';
import { EventLog, type Action, type Place, type ShownList } from './events.ts';
import { listOf, parseJson } from './tables/literals.ts';
import { BadLine, type Reader, type Reading } from './reader.ts';
import { forEachRecord, pick, type JsonRecord } from './tables/records.ts';

const HIT_LISTS = ['query_response_hit_ids', 'query_response_object_ids', 'query_response_objects_ids'];

interface UbiEvent extends Action {
  application: string;
  query: string | undefined;
}

/** OpenSearch's User Behavior Insights: query records and events, joined by `query_id`. */
export const ubi: Reader = {
  id: 'ubi',
  detect: ({ records }) =>
    records.some((record) => {
      const keys = Object.keys(record);
      if ('action_name' in record) return keys.some((key) => /^(event_attributes|message_type)/.test(key));
      const hasResults = keys.some((key) => /click|doc|rank|pos|item|product|result/i.test(key));
      return 'query_id' in record && !hasResults && ['user_query', ...HIT_LISTS].some((key) => key in record);
    }),
  async read(files, reading) {
    const log = new UbiLog(reading);
    await files((file) =>
      forEachRecord(file, reading.builder, (record, line) => {
        const place = log.events.place(file, line, record.timestamp);
        if (isMissing(record.action_name)) log.addQuery(record, place);
        else log.addEvent(record, place);
      }),
    );
    log.finish();
  },
};

class UbiLog {
  readonly events: EventLog;
  private readonly impressions: UbiEvent[] = [];
  private readonly actions: UbiEvent[] = [];
  private readonly withoutHits: (Place & { search: number })[] = [];
  /** By search. */
  private readonly queries: (string | undefined)[] = [];

  constructor(private readonly reading: Reading) {
    this.events = new EventLog(reading);
  }

  addQuery(record: JsonRecord, place: Place): void {
    const { events } = this;
    const search = events.search(idOf(record.query_id, 'query_id'));
    const query = this.queryOf(record.user_query);
    const hits = HIT_LISTS.map((key) => listOf(record[key])).find((list) => list.length);
    const documents = hits?.map((hit) => events.document(idOf(hit, 'hit')));
    this.queries[search] = query ?? this.queries[search];
    if (documents) events.lists.push({ search, query: query ?? '', documents, ...place });
    else this.withoutHits.push({ search, ...place });
  }

  addEvent(record: JsonRecord, place: Place): void {
    const { events } = this;
    const given = record.event_attributes;
    const attributes = typeof given === 'string' ? parseJson(given) : given;
    const attribute = (path: string): unknown =>
      pick(attributes, path.split('.')) ?? record[`event_attributes.${path}`];
    const id = attribute('object.object_id');
    const rank = numberOf(attribute('position.ordinal.index') ?? attribute('position.ordinal'));
    const event: UbiEvent = {
      search: cellText(record.query_id) ? events.search(idOf(record.query_id, 'query_id')) : -1,
      name: events.shared(cellText(record.action_name).trim()),
      document: cellText(id) ? events.document(cellText(id)) : -1,
      rank: Number.isInteger(rank) && rank >= 0 ? rank : NaN,
      application: events.shared(`ubi ${cellText(record.application)}`),
      query: this.queryOf(record.user_query),
      ...place,
    };
    const isImpression = /^impressions?$/i.test(event.name);
    if (isImpression && (event.search < 0 || event.document < 0 || !(event.rank >= 0))) {
      throw new BadLine('the impression lacks its query_id, object_id or ordinal');
    }
    const searched = record.message_type === 'QUERY' ? this.queryOf(record.message) : undefined;
    if (event.search >= 0) this.queries[event.search] ??= event.query ?? searched;
    if (rank === 0) this.reading.countsFromZero.add(event.application);
    (isImpression ? this.impressions : this.actions).push(event);
  }

  finish(): void {
    const { events, queries } = this;
    const { options, countsFromZero } = this.reading;
    const fromTop = (event: UbiEvent): UbiEvent => {
      event.rank -= options.firstRank ?? (countsFromZero.has(event.application) ? 0 : 1);
      return event;
    };
    const listed = new Set(events.lists.map(({ search }) => search));
    for (const list of events.lists) {
      list.query ||= queries[list.search] ?? '';
      if (!list.query) events.note('lists without a query text, read as one empty query', list);
    }
    const seen = new Map<number, UbiEvent[]>();
    for (const impression of this.impressions.map(fromTop)) {
      const { search } = impression;
      if (listed.has(search)) events.note('impressions of a search with a hit list, which is used instead', impression);
      else if (impression.rank < 0) events.note('impressions above the first rank, left out', impression);
      else if (!seen.get(search)?.push(impression)) seen.set(search, [impression]);
    }
    for (const impressions of seen.values()) this.addLists(impressions);
    for (const query of this.withoutHits) {
      if (!listed.has(query.search) && !seen.has(query.search)) {
        events.note('queries with neither hits nor impressions, left out', query);
      }
    }
    for (const action of this.actions) events.actions.push(fromTop(action));
    events.lists.sort((a, b) => a.search - b.search);
    events.finish();
  }

  /** Under one id, a new list begins when a rank shows another document than it did. */
  private addLists(impressions: UbiEvent[]): void {
    const lists: Map<number, UbiEvent>[] = [];
    for (const impression of impressions.sort((a, b) => a.time - b.time || 0)) {
      const before = lists.at(-1)?.get(impression.rank);
      if (!lists.length || (before && before.document !== impression.document)) lists.push(new Map());
      if (before?.document === impression.document) this.events.note('repeated impressions, counted once', impression);
      else lists.at(-1)!.set(impression.rank, impression);
    }
    for (const byRank of lists) {
      const [first] = byRank.values();
      const ranks = [...byRank.keys()].sort((a, b) => a - b);
      const query = first.query ?? this.queries[first.search];
      const list: ShownList = {
        ...first,
        query: query ?? '',
        ranks,
        documents: ranks.map((k) => byRank.get(k)!.document),
      };
      if (query === undefined) this.events.note('lists of impressions whose query is not in the log, left out', first);
      else this.events.lists.push(list);
    }
  }

  private queryOf(cell: unknown): string | undefined {
    return cellText(cell) ? this.events.shared(cellText(cell)) : undefined;
  }
}
