import type { OpenColumn } from '../../log/context.ts';
import { indices, partition } from '../../util/arrays.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { formatTime, listed } from '../../util/text.ts';
import { UNREAD_TIME } from '../events/searches.ts';
import { LEFT_OUT, type Shown } from '../events/shown.ts';
import { conditionsOf, isSameValue, meets, periodOf, type Condition } from '../mapping/conditions.ts';
import type { Reading } from '../reading.ts';

export interface Filter {
  /** What the import report calls the rows that fail it. */
  kind: string;
  passes(row: number): boolean;
  /** Completes "No session ...", and says what there is instead. */
  lack: string;
  advice?(): string;
}

export function filtersOf(reading: Reading): Filter[] {
  const { regions } = reading.options;
  const conditions = partition(conditionsOf(reading.options), ({ column }) => column.toLowerCase());
  return [
    ...(typeof regions === 'object' && regions ? [regionFilter(reading, regions.only)] : []),
    ...[...conditions.values()].map((ofColumn) => columnFilter(reading, ofColumn)),
    ...periodFilter(reading),
  ];
}

/**
 * A condition on a column that changes within a list, as the mark of ads does, leaves out results and not the search.
 * Marks those, and gives the list's first run a value that passes. The other results keep their ranks.
 */
export function filterResults(
  { context, options, builder }: Reading,
  shown: Shown,
  list: number[],
  place: number,
): void {
  const { name, values } = context.columns[place];
  const conditions = conditionsOf(options).filter(({ column }) => column.toLowerCase() === name.toLowerCase());
  if (!conditions.length) return;
  const codes = list.map((result) => shown.kept[place].get(shown.runOf(result)));
  const passes = codes.map((code) => meets(conditions, values.text(code)));
  if (!passes.includes(true)) return;
  shown.kept[place].set(shown.runOf(list[0]), codes[passes.indexOf(true)]);
  for (const result of list.filter((_, k) => !passes[k])) {
    shown.marks[result] |= LEFT_OUT;
    builder.report.note(`results that fail the condition on ${quoted(name)}, left out of their search`, 0);
  }
}

/** The rows that pass every filter. */
export function applyFilters({ builder }: Reading, filters: Filter[]): Int32Array {
  let rows = indices(builder.rows);
  const { firstTestRow, report } = builder;
  const hasResults = (row: number): boolean => builder.hasResults(row);
  report.file = '';
  for (const { kind, passes, lack, advice } of filters) {
    const kept = rows.filter(passes);
    const [first, last] = [kept.find(hasResults), kept.findLast(hasResults)!];
    if (first === undefined) throw new InputError(`No session ${lack}.${advice ? ` ${advice()}` : ''}`);
    if (firstTestRow >= 0 && !(first < firstTestRow && last >= firstTestRow)) {
      throw new InputError(`No ${first < firstTestRow ? 'test' : 'training'} session ${lack}.`);
    }
    if (kept.length < rows.length) report.note(kind, 0, undefined, rows.length - kept.length);
    rows = kept;
  }
  return rows;
}

function regionFilter({ builder }: Reading, region: string): Filter {
  return {
    kind: 'rows of other regions, left out',
    passes: builder.chooseRegion(region),
    lack: `is from the region ${quoted(region)}`,
    advice: () => `The log has ${listed(builder.regionNames.map(quoted))}.`,
  };
}

function columnFilter({ context, builder }: Reading, conditions: Condition[]): Filter {
  const name = conditions[0].column;
  const column: OpenColumn | undefined = context.columns.find((one) => one.name.toLowerCase() === name.toLowerCase());
  if (!column)
    throw new InputError(
      `The log has no column ${quoted(name)} to filter by. Only tables and events have such columns.`,
    );
  const values = Array.from({ length: column.values.size }, (_, code) => column.values.text(code));
  const passing = values.map((value) => meets(conditions, value));
  const text = conditions.map(({ value, isNegated }) => `${column.name}${isNegated ? '!=' : '='}${value}`).join(' or ');
  builder.report.file = '';
  for (const { value } of conditions.filter((one) => !values.some((known) => isSameValue(one.value, known)))) {
    builder.report.note('values in a condition that the log does not have', 0, quoted(value));
  }
  return {
    kind: `rows that fail ${quoted(text)}, left out`,
    passes: (row) => passing[column.code.get(row)],
    lack: `passes ${quoted(text)} and the filters before it`,
    advice: () => `The column has ${listed(values.filter(Boolean).slice(0, 21).map(quoted))}.`,
  };
}

function periodFilter({ options, context: { time }, builder }: Reading): Filter[] {
  const period = periodOf(options);
  if (!period) return [];
  const unread = builder.report.find(UNREAD_TIME)?.examples[0].detail;
  if (!time.isUsed && unread)
    throw new InputError(
      `The log's times, such as ${quoted(unread)}, cannot be read. Export them as 2025-03-31T14:00:00Z.`,
    );
  if (!time.isUsed)
    throw new InputError('The log has no times to filter by. If it has such a column, choose it (--time-column).');
  const advice = (): string => {
    const times = new Float64Array(builder.rows)
      .map((_, row) => time.get(row))
      .filter(Number.isFinite)
      .sort();
    return `The log runs from ${formatTime(times[0])} until ${formatTime(times.at(-1)!)}.`;
  };
  const passes = (row: number): boolean => time.get(row) >= period[0] && time.get(row) <= period[1];
  return [{ kind: 'rows outside the period or without a time, left out', passes, lack: 'is in that period', advice }];
}
