import type { ReadOptions } from '../../options.ts';
import { cellText, isMissing, numberOf } from '../../tables/cells.ts';
import { MARK_COLUMN } from '../../tables/reduced.ts';
import { conditionsOf } from '../conditions.ts';
import { findColumn, type Mapping } from '../mapping.ts';
import { isDate, isListCell, Sample } from './sample.ts';

const MOST_COLUMNS = 12;
const MOST_VALUES = 60;
const LIKELY =
  /device|platform|country|version|variant|experiment|bucket|ranker|bot|lang|locale|market|segment|channel/i;
const NO_SEGMENT =
  /(user|client|visitor|session|query|request|event).{0,8}(id|token)$|click|^(event|type|message.*)$|^event_attributes|^hidden_user$/i;

/** The columns that the user asks to keep or filters by. */
export function askedColumns(options: ReadOptions): string[] {
  return [...(options.keep ?? []), ...conditionsOf(options).map(({ column }) => column)];
}

/** Those that were asked for, and without a choice those with few values that the rows of a search share. */
export function keptColumns(mapping: Mapping, options: ReadOptions): number[] {
  const { table, holds } = mapping;
  if (holds === 'clicks') return [];
  const asked = askedColumns(options).map((name) => findColumn(table, name));
  const found = options.keep || !table.hasHeader ? [] : describingColumns(mapping);
  return [...new Set([...asked, ...found])].filter((column) => column >= 0);
}

function describingColumns({ table: { header, sample: all }, columns, places, holds, hasLists }: Mapping): number[] {
  const taken = new Set([
    header.indexOf(MARK_COLUMN),
    ...Object.values(columns),
    ...Object.values(places)
      .flat()
      .map(({ column }) => column),
  ]);
  const { session, user, query, rank } = columns;
  const isSameSearch = (a: (typeof all)[number], b: typeof a): boolean =>
    holds === 'results' &&
    (!hasLists || session >= 0) &&
    [session, user, query].every((key) => a[key] === b[key]) &&
    (hasLists || session >= 0 || !(numberOf(b[rank]) <= numberOf(a[rank])));
  const describes = (column: number): boolean => {
    const rows = all.filter((row) => !isMissing(row[column]));
    const isLabel = (cell: unknown): boolean =>
      !isListCell(cell) &&
      !isDate(cell) &&
      cellText(cell).length <= 60 &&
      (!(numberOf(cell) % 1) || LIKELY.test(header[column]));
    const sample = new Sample(rows);
    if (!sample.mostly(column, isLabel, 1)) return false;
    const steps = rows
      .slice(1)
      .flatMap((row, at) => (isSameSearch(rows[at], row) ? Number(row[column] !== rows[at][column]) : []));
    const searches = rows.length - steps.length;
    return (
      sample.distinct(column) <= Math.min(MOST_VALUES, Math.max(5, searches / 2)) &&
      steps.filter(Boolean).length <= steps.length / 100
    );
  };
  const free = [...header.keys()].filter((column) => !taken.has(column) && !NO_SEGMENT.test(header[column]));
  // Numbers without a telling name are more often features, which rare values make look constant.
  const [likely, others] = [true, false].map((is) => free.filter((column) => LIKELY.test(header[column]) === is));
  const isWords = (column: number): boolean =>
    all.some((row) => !isMissing(row[column]) && Number.isNaN(numberOf(row[column])));
  return [...likely, ...others.filter(isWords)].slice(0, 200).filter(describes).slice(0, MOST_COLUMNS);
}
