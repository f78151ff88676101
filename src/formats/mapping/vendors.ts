import type { FormatId, Role } from '../options.ts';
import { cellText } from '../tables/cells.ts';
import type { Table } from '../tables/table.ts';

/** Where a value may be found. The first of several that is not empty counts. */
export interface Place<Name = string> {
  column: Name;
  /** Only in the rows where this other column has this value. */
  when?: [column: Name, value: string];
  /** The column holds an address, and the value is in the first of these parameters. */
  parameters?: string[];
}

/** How a product writes its log. */
export interface Vendor {
  id: FormatId;
  recognises(has: (name: RegExp) => boolean, table: Table): boolean;
  columns: Partial<Record<Role, (string | Place)[]>>;
  /** Whether the document column holds lists; if left out, the first rows tell. */
  hasLists?: boolean;
  /** The actions that show results. Of each entry's names, any may; a later entry counts only in a log without the earlier. */
  shown?: string[][];
  /** By default, any action named like a click. */
  clicked?: string[];
  /** A column whose values each number their ranks in their own way. */
  rankScope?: string;
  /** A click without a search id came from no list, unless no click has one. */
  clicksHaveIds?: boolean;
  /** Results that are shown without a query came from no search, unless one was logged just before. */
  needsQuery?: boolean;
  /** A longer list is sent as several events of this many results. */
  longestEvent?: number;
  /** Each page of a search has an id of its own, and nothing says which page it is. */
  hasIdPerPage?: boolean;
  /** A column that orders the events with one time. */
  sequence?: string;
  /** Why its searches may hold no results. */
  emptyCause?: string;
  dateOrder?: 'mdy';
  /** Why the clicks may name no document of a list that holds only numbers. */
  numbersCause?: string;
  alarm?: string;
}

/** What the parameters of an address are often called. */
export const PARAMETERS = {
  query: ['q', 's', 'search', 'query', 'keyword', 'keywords', 'term', 'searchterm', 'search_query'],
  page: ['page', 'paged', 'pg', 'pagenumber', 'page_number', 'currentpage'],
  rank: ['pos', 'position', 'rank', 'idx', 'index'],
};

/** The first of these parameters that an address fills. */
export function parameterIn(address: string, names: string[]): string | undefined {
  const all = [...new URLSearchParams(/\?([^#]*)/.exec(address)?.[1])];
  return names.map((name) => all.find(([own]) => own.toLowerCase() === name)?.[1]).find(Boolean);
}

const inAddress = (parameters: string[]): Place[] =>
  ['page_location', 'event_params.page_location'].map((column) => ({ column, parameters }));

const HIT_LISTS = ['query_response_hit_ids', 'query_response_object_ids', 'query_response_objects_ids'];

const VENDORS: Vendor[] = [
  {
    id: 'metarank',
    recognises: (has, table) =>
      has(/^event$/) &&
      Boolean(table.columnAt) &&
      ((holds(table, 'event', /^ranking$/) && has(/^items\b/)) ||
        (holds(table, 'event', /^interaction$/) && has(/^item$/)) ||
        (holds(table, 'event', /^(item|user)$/) && has(/^fields\b/))),
    columns: {
      click: [{ column: 'type', when: ['event', 'interaction'] }, 'event'],
      session: [{ column: 'id', when: ['event', 'ranking'] }, 'ranking'],
      query:
        'query q query_text queryText user_query userQuery search search_query searchQuery search_term searchTerm keyword keywords'
          .split(' ')
          .map((name) => `fields.${name}`),
      document: ['items.id', 'items'],
      target: ['item'],
      time: ['timestamp'],
      user: ['user'],
    },
    hasLists: true,
    shown: [['ranking']],
    clicksHaveIds: true,
  },
  {
    id: 'ubi',
    recognises: (has, table) =>
      (has(/^action_name$/) && has(/^(event_attributes|message_type)/)) ||
      (Boolean(table.columnAt) &&
        has(/^query_id$/) &&
        has(/^(user_query|query_response_\w+_ids)$/) &&
        !has(/^[^.]*(click|doc|rank|pos|item|product|result)/i)),
    columns: {
      click: ['action_name'],
      session: ['query_id'],
      query: ['user_query', { column: 'message', when: ['message_type', 'QUERY'] }],
      document: HIT_LISTS,
      target: ['event_attributes.object.object_id'],
      rank: ['event_attributes.position.ordinal.index', 'event_attributes.position.ordinal'],
      offset: ['query.from', 'query_attributes.from'],
      time: ['timestamp'],
      user: ['client_id'],
    },
    hasLists: true,
    shown: [['', 'impression', 'impressions'], ['view']],
    rankScope: 'application',
    clicksHaveIds: true,
    needsQuery: true,
    numbersCause:
      'The hit lists seem to hold Lucene’s internal numbers, as they do when object_id_field is not set in the search request. ' +
      'Set it to your id field and log again. For position bias alone, match the clicks by rank (--target-column none).',
  },
  {
    id: 'ga4',
    recognises: (has, table) =>
      has(/^event_name$/) &&
      ((has(/^event_params\b/) && has(/^(user_pseudo_id|items\b)/)) ||
        (has(/^(items\.)?item_id$/) &&
          has(/^(user_pseudo_id|ga_session_id|(items\.)?item_list_index)$/) &&
          holds(table, 'event_name', /^(view_item_list|select_item|page_view|session_start)$/i))),
    columns: {
      click: ['event_name'],
      session: ['search_id', 'event_params.search_id'],
      query: ['search_term', 'event_params.search_term', ...inAddress(PARAMETERS.query)],
      page: inAddress(PARAMETERS.page),
      document: ['item_id', 'items.item_id', 'item_name', 'items.item_name'],
      title: ['item_name', 'items.item_name'],
      rank: ['item_list_index', 'items.item_list_index'],
      time: ['event_timestamp'],
      user: ['user_pseudo_id', 'user_id', 'ga_session_id'],
    },
    shown: [['view_item_list', 'view_search_results', 'search']],
    clicked: ['select_item'],
    sequence: 'batch_event_index',
    needsQuery: true,
  },
  {
    id: 'algolia',
    recognises: (has) => has(/^event_?type$/i) && has(/^object_?ids$/i),
    columns: {
      click: ['eventType', 'event_type'],
      session: ['queryID', 'query_id'],
      query: ['query'],
      document: ['objectIDs', 'object_ids'],
      rank: ['positions'],
      time: ['timestamp'],
      user: ['userToken', 'user_token'],
    },
    hasLists: true,
    shown: [['view']],
    clicked: ['click'],
    longestEvent: 20,
    hasIdPerPage: true,
  },
  {
    id: 'elastic',
    recognises: (has) => has(/^event\.action$/) && has(/^search\.(query|results)/),
    columns: {
      click: ['event.action'],
      session: [],
      query: ['search.query'],
      document: ['search.results.items.document.id', 'search.results.items.page.url.original'],
      target: ['document.id', { column: 'page.url.original', when: ['event.action', 'search_click'] }],
      page: ['search.page.current'],
      time: ['@timestamp'],
      user: ['session.id', 'user.id'],
    },
    hasLists: true,
    shown: [['search']],
    clicked: ['search_click'],
    emptyCause:
      'Search UI’s analytics plugin logs no results: it always sends an empty search.results.items. Send the search events yourself, with the hits in that list.',
  },
  {
    id: 'mind',
    recognises: (_, table) =>
      !table.hasHeader &&
      table.header.length === 5 &&
      holds(table, '5', /^\S+-[01]( \S+-[01])+$/) &&
      holds(table, '3', /^\d+\/\d+\/\d{4}/),
    columns: { session: ['1'], user: ['2'], time: ['3'], document: ['5'], click: ['5'], query: [], count: [] },
    hasLists: true,
    dateOrder: 'mdy',
    alarm:
      'The published MIND data has its lists shuffled, so their order is not the one that users saw. If this is that data, no figure by rank means anything.',
  },
];

function holds({ header, sample }: Table, name: string, value: RegExp): boolean {
  const column = header.findIndex((one) => one.toLowerCase() === name);
  return sample.some((row) => value.test(cellText(row[column]).slice(0, 2000)));
}

/** The one that was chosen, or without a choice the one that wrote the table. */
export function vendorOf(table: Table, format?: string): Vendor | undefined {
  const has = (name: RegExp): boolean => table.header.some((one) => name.test(one) || name.test(one.toLowerCase()));
  return VENDORS.find((vendor) => (format ? vendor.id === format : vendor.recognises(has, table)));
}
