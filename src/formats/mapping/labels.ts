import { cellText, gradeOf } from '../tables/cells.ts';
import type { Table } from '../tables/table.ts';
import { namedColumns } from './guess/named.ts';
import { isListCell, Sample } from './guess/sample.ts';

export interface Labels {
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
    const { query, document, click, rank, session, grade: named } = namedColumns(table, {}).columns;
    // Labels may come with an id for their query, but with no rank and no session.
    const hasSearches = rank >= 0 || (session >= 0 && !/^q/i.test(table.header[session]));
    const grade =
      named >= 0 || hasSearches
        ? named
        : table.header.findIndex(
            (name, at) => /^(rating|score)$/i.test(name) && sample.mostly(at, (cell) => Number.isFinite(gradeOf(cell))),
          );
    const isLog = !expected && (click >= 0 || rank >= 0 || (hasSearches && /^label$/i.test(table.header[grade] ?? '')));
    if (Math.min(query, document, grade) >= 0 && !isLog && !sample.mostly(document, isListCell)) {
      return [query, document, grade];
    }
    if (click >= 0) return undefined;
  } else if (width === 4 && endsInGrade && sample.mostly(1, (cell) => /^Q?0$/.test(cellText(cell)))) return [0, 2, 3];
  const hasLists = sample.mostly(1, isListCell) || sample.areParallel(1, 2);
  return expected && width === 3 && endsInGrade && !hasLists ? [0, 1, 2] : undefined;
}
