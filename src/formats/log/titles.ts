import { documentText, type ClickLog } from '../../log/click-log.ts';
import { pairWithDocument } from '../../log/dictionary.ts';
import type { ImportReport } from '../../log/report.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { addTitle, type Titles } from '../mapping/titles.ts';
import { idOf, withoutPointZero } from '../tables/cells.ts';
import { forEachRow } from '../tables/table.ts';

/** Keeps the titles of the documents that the log shows. */
export async function applyTitles({ table, columns }: Titles, log: ClickLog, report: ImportReport): Promise<void> {
  const titles = (log.titles ??= new Map());
  let example: string | undefined;
  const add = ([idCell, titleCell]: readonly unknown[]): void => {
    const given = idOf(idCell, 'document');
    const id = [given, withoutPointZero(given)].find((spelling) => pairWithDocument(log, spelling) >= 0);
    example ??= given;
    if (id !== undefined) addTitle(titles, id, titleCell);
  };
  // Two columns of text leave open whether the first row is a header.
  if (table.hasHeader) add(columns.map((column) => table.header[column]));
  example = undefined;
  await forEachRow(table, columns, report, add);
  if (titles.size) return;
  throw new InputError(
    `It gives no document of the log a title. It has ids like ${quoted(example ?? '')}, and the log ids like ${quoted(documentText(log, 0))}.`,
  );
}
