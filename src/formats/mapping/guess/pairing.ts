import { partition } from '../../../util/arrays.ts';
import type { ReadOptions } from '../../options.ts';
import { flagOf, numberOf } from '../../tables/cells.ts';
import { columnsNamed } from '../../tables/names.ts';
import type { Draft } from './candidates.ts';
import { clicksStandAlone, isAllClicks } from './click-rows.ts';
import { joinOf } from './join.ts';
import { hasClickWords, hasFlag, mapClicks, mapSearches, mapStream } from './other-rows.ts';
import { itemsOf, Sample } from './sample.ts';
import { timeColumn } from './time.ts';
import { userColumn } from './user.ts';

/** Decides which tables hold the results, the clicks and the searches, and which columns join them. */
export async function pairTables(mappings: Draft[], options: ReadOptions): Promise<void> {
  // Tables with one header are parts of one, and are mapped as the first is.
  const kinds = (some: Draft[]): Draft[][] => [
    ...partition(some, ({ table, holds }) => `${holds} ${table.header.join()}`).values(),
  ];
  const settle = (some: Draft[], work: (first: Draft) => void): void => {
    for (const [first, ...rest] of kinds(some)) {
      work(first);
      const { columns, clicks, hasLists, holds, question } = first;
      for (const other of rest) Object.assign(other, { columns, clicks, hasLists, holds, question });
    }
  };
  const own = mappings.filter(({ vendor, isReduced }) => !vendor && !isReduced);
  const deepest = own
    .filter(({ trial, columns }) => trial && columns.document >= 0)
    .sort((a, b) => b.trial!.values.rank - a.trial!.values.rank)[0];
  if (mappings.length > 1) settle(own, (mapping) => mapSearches(mapping, deepest, options));
  const clicking = await clickTablesAmong(
    mappings.filter(({ holds }) => holds === 'results'),
    options,
  );
  for (const mapping of clicking) mapping.holds = 'clicks';
  const showing = mappings.filter(({ holds }) => holds === 'results');
  const hasSearches = own.some(({ holds }) => holds === 'searches');
  for (const mapping of showing) {
    mapping.isJoined = clicking.length > 0 || mapping.clicks === 'action';
    mapping.borrowsQueries = hasSearches;
  }
  if (showing.length) settle(clicking, (mapping) => mapClicks(mapping, showing[0], options));
  for (const mapping of clicking) mapping.isJoined = true;
  settle(showing, (mapping) => {
    if (mapping.trial && mapping.clicks === 'action') mapStream(mapping, options);
    // Beside a table of clicks, a flag counts only if both its name and its values say that it is the click.
    const { names, values } = mapping.trial ?? {};
    if (
      clicking.length &&
      names &&
      mapping.clicks !== 'action' &&
      !options.columns?.click &&
      (names.click <= 0 || values!.click < 0)
    )
      Object.assign(mapping, { columns: Object.assign(mapping.columns, { click: -1 }), clicks: 'none' });
  });
  settle(
    mappings.filter(({ vendor, hasLists, isReduced }) => !(vendor && hasLists) && !isReduced),
    (mapping) => {
      const { columns, holds, vendor } = mapping;
      const chosen = (holds === 'clicks' ? options.clickColumns : options.columns) ?? {};
      if (columns.time < 0 && chosen.time !== null) columns.time = timeColumn(mapping);
      if (columns.user < 0 && chosen.user !== null && !vendor && holds !== 'totals' && holds !== 'searches')
        columns.user = userColumn(mapping);
    },
  );

  const streams = showing.filter(({ vendor, clicks, hasLists }) => !vendor && !hasLists && clicks === 'action');
  if (streams.length && !clicking.length && (await clicksStandAlone(streams, streams, options))) {
    for (const mapping of streams) Object.assign(mapping, { clicksShow: true, isJoined: false });
  }
  // With no id at all, a click can only follow the latest list of its query.
  for (const { columns, isJoined } of streams)
    if (isJoined && columns.session < 0 && columns.user < 0) columns.user = columns.query;
}

/** The results in a row, or the rows of a search, among the first rows. */
function depthOf({ table, columns, hasLists }: Draft): number {
  const rows = table.sample;
  if (hasLists) return rows.reduce((items, row) => items + itemsOf(row[columns.document]).length, 0) / rows.length;
  const keys =
    columns.session >= 0 ? [columns.session] : [columns.query, columns.time, ...columnsNamed(table.header, 'user')];
  return rows.length / new Sample(rows).distinct(...keys);
}

/** Whether a table without a click column looks like whole lists. In clicks, the second rank is far rarer than the top. */
export function showsLists(mapping: Draft): boolean {
  const { table, columns, hasLists } = mapping;
  const ranks = new Sample(table.sample).filled(columns.rank).map(numberOf);
  if (hasLists || !ranks.length) return depthOf(mapping) >= 2.5 && (hasLists || columns.session >= 0);
  const top = ranks.includes(0) ? 0 : 1;
  const [first, second, third] = [0, 1, 2].map((below) => ranks.filter((rank) => rank === top + below).length);
  return (
    first > 0 &&
    second >= 0.8 * first &&
    (!third || third >= 0.6 * first) &&
    (columns.session < 0 || ranks.length > 100 || depthOf(mapping) >= 2)
  );
}

async function clickTablesAmong(mappings: Draft[], options: ReadOptions): Promise<Draft[]> {
  const { clickFiles } = options;
  if (clickFiles) {
    return mappings.filter(({ table }) =>
      clickFiles.some((part) => table.file.toLowerCase().includes(part.toLowerCase())),
    );
  }
  const isSome = (some: Draft[]): boolean => some.length > 0 && some.length < mappings.length;
  const flagged = mappings.filter((mapping) => isAllClicks(mapping, options));
  if (isSome(flagged)) {
    const others = mappings.filter((mapping) => !flagged.includes(mapping));
    // One table may also be stored in parts by its click column.
    const isOneTable = others.every(({ table }) => table.header.join() === flagged[0].table.header.join());
    return isOneTable && (await clicksStandAlone(flagged, mappings, options)) ? [] : flagged;
  }
  // Beside results that lack their clicks, a column such as click_duration is no flag.
  const lacksClicks = (mapping: Draft): boolean =>
    !mapping.table.sample.some((row) => flagOf(row[mapping.columns.click]) > 0) &&
    ['none', 'flag'].includes(mapping.clicks);
  const isOtherKind = (a: Draft, b: Draft): boolean => a.table.header.join() !== b.table.header.join();
  // Values first: whole lists beside rows that form none.
  const isDeep = ({ trial, columns }: Draft): boolean => columns.document >= 0 && trial!.values.rank > 4;
  const lists = mappings.find((mapping) => mapping.trial && isDeep(mapping) && showsLists(mapping));
  const joining = mappings.filter(
    (mapping) =>
      lists &&
      mapping.trial &&
      isOtherKind(mapping, lists) &&
      !(isDeep(mapping) && showsLists(mapping)) &&
      joinOf(lists, mapping, mapping.table.sample, {}),
  );
  if (isSome(joining)) return joining;
  const named = mappings.filter(
    (mapping) =>
      !mapping.vendor &&
      hasClickWords(mapping) &&
      (mapping.clicks === 'none' ||
        mapping.columns.document < 0 ||
        (!hasFlag(mapping) &&
          !showsLists(mapping) &&
          mappings.some((other) => isOtherKind(mapping, other) && lacksClicks(other)))),
  );
  if (isSome(named)) return named;
  const unmarked = mappings.filter(({ clicks }) => clicks === 'none');
  const kinds = [...partition(unmarked, ({ table }) => table.header.join()).values()];
  const sparse =
    kinds.length > 1
      ? kinds.filter(([first]) => !showsLists(first)).flat()
      : unmarked.filter((one) => !showsLists(one));
  if (isSome(sparse)) return sparse;
  const deepest = Math.max(...unmarked.map(depthOf));
  return unmarked.filter((mapping) => depthOf(mapping) < 0.7 * deepest);
}
