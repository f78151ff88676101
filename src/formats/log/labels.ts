import type { LogBuilder } from '../../log/builder.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { NEGATIVE_GRADE } from '../events/cells.ts';
import type { Labels } from '../mapping/labels.ts';
import { BadLine } from '../tables/bad-line.ts';
import { cellText, gradeOf, idOf } from '../tables/cells.ts';
import { forEachRow } from '../tables/table.ts';

/** Grades the pairs of the log. Labels have no region, so each applies to its query in every region. */
export async function applyLabels(
  { table, columns }: Labels,
  builder: LogBuilder,
): Promise<{ read: number; matched: number }> {
  const queries = builder.queriesByText();
  let read = 0;
  let matched = 0;
  let example = '';
  await forEachRow(table, columns, builder.report, ([queryCell, documentCell, gradeCell], line) => {
    const text = builder.spelling(cellText(queryCell));
    const id = idOf(documentCell, 'document');
    const grade = gradeOf(gradeCell);
    if (Number.isNaN(grade)) throw new BadLine(`${quoted(cellText(gradeCell))} is no grade`);
    if (grade < 0) builder.report.note(NEGATIVE_GRADE, line);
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
