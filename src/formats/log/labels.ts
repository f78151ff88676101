import type { LogBuilder } from '../../log/builder.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { cellText, gradeOf, idOf } from '../tables/cells.ts';
import { BadLine } from '../reader.ts';
import { guessColumns } from '../mapping/guess.ts';
import { isListCell, Sample } from '../mapping/sample.ts';
import type { Table } from '../tables/table.ts';

export interface Labels {
  file: string;
  table: Table;
  columns: [query: number, document: number, grade: number];
}

/**
 * The columns of a table of editorial labels, or of TREC qrels (`query 0 document grade`); none for another table.
 * Three columns without names count only if the file is `expected` to hold labels.
 */
export function labelColumns(table: Table, expected: boolean): Labels['columns'] | undefined {
  const sample = new Sample(table.sample);
  const width = table.header.length;
  const endsInGrade = sample.mostly(width - 1, (cell) => Math.abs(gradeOf(cell)) <= 100);
  if (table.hasHeader) {
    const { query, document, grade, click, rank } = guessColumns(table, {}).columns;
    const isLog = !expected && (click >= 0 || rank >= 0);
    if (Math.min(query, document, grade) >= 0 && !isLog && !sample.mostly(document, isListCell)) {
      return [query, document, grade];
    }
    if (click >= 0) return undefined;
  } else if (width === 4 && endsInGrade && sample.mostly(1, (cell) => /^Q?0$/.test(cellText(cell)))) return [0, 2, 3];
  const hasLists = sample.mostly(1, isListCell) || sample.areParallel(1, 2);
  return expected && width === 3 && endsInGrade && !hasLists ? [0, 1, 2] : undefined;
}

/** Grades the pairs of the log. Labels have no region, so each applies to its query in every region. */
export async function applyLabels(
  { table, columns }: Labels,
  builder: LogBuilder,
): Promise<{ read: number; matched: number }> {
  const queries = builder.queriesByText();
  const [queryColumn, documentColumn, gradeColumn] = columns;
  let read = 0;
  let matched = 0;
  let example = '';
  await table.forEachRow(builder, columns, (cells, line) => {
    const text = cellText(cells[queryColumn]);
    const id = idOf(cells[documentColumn], 'document');
    const grade = gradeOf(cells[gradeColumn]);
    if (Number.isNaN(grade)) throw new BadLine(`${quoted(cellText(cells[gradeColumn]))} is no grade`);
    if (grade < 0) builder.report.note('negative grades, read as 0', line);
    const pairs = (queries.get(text) ?? []).map((query) => builder.findPair(query, id)).filter((pair) => pair >= 0);
    for (const pair of pairs) builder.setGrade(pair, Math.max(grade, 0), line);
    read++;
    if (pairs.length) matched++;
    else example ||= `query ${quoted(text)}, document ${quoted(id)}`;
  });
  if (!read) throw new InputError('It holds no label.');
  if (matched < read) {
    const detail = `${formatCount(matched)} of ${formatCount(read)} matched; the first that did not is ${example}`;
    builder.report.note('labels for pairs that the log does not show, left out', 0, detail, read - matched);
  }
  return { read, matched };
}
