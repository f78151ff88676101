import type { SessionInput } from '../../log/builder.ts';
import { LIMITS, ListTooLong } from '../../log/limits.ts';
import { UNSHOWN_CLICK } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { cellText, checkedFlag, idOf, isMissing, numberOf, regionName, wholeNumberOf } from '../tables/cells.ts';
import { listOf } from '../tables/literals.ts';
import { BadLine, type LogFile, type Reader, type Reading } from '../reader.ts';
import { clicksReachLength, clickStyleOf, placeOf } from '../mapping/click-style.ts';
import { beginTable, clicksOf, countIn, gradeIn, intentIn, isVerticalCell, queryOf, ZERO_COUNT } from './common.ts';
import { itemsOf } from '../mapping/sample.ts';
import type { Row } from '../tables/table.ts';

/** A row per session: a query, a list of documents and a list of clicks. */
export const sessionRows: Reader = {
  id: 'sessions',
  detect: ({ plan }) => plan?.hasLists === true,
  read: (files, reading) => files((file) => readTable(file, reading)),
};

async function readTable(file: LogFile, reading: Reading): Promise<void> {
  const { builder, options, countsFromZero } = reading;
  const { report } = builder;
  const { table, plan, wanted } = beginTable(file, reading);
  const { columns } = plan;
  const style = clickStyleOf(table, columns);
  const numbered = columns.rank >= 0 ? columns.rank : style === 'ranks' ? columns.click : -1;
  if (numbered >= 0 && options.firstRank === undefined && !countsFromZero.has('table')) {
    const hasZero = (row: Row): boolean => itemsOf(row[numbered]).some((item) => numberOf(item) === 0);
    const isNone = columns.rank < 0 && clicksReachLength(table, columns);
    if (table.sample.some(hasZero) && !isNone) countsFromZero.add('table');
  }
  const firstRank = options.firstRank ?? (countsFromZero.has('table') ? 0 : 1);
  if (style !== 'flags') {
    const mayBeNone = !firstRank && columns.rank < 0 && options.firstRank === undefined;
    const advice = mayBeNone ? '; if 0 stands for no click, set the first rank to 1' : '';
    const meaning = style === 'ranks' ? `ranks from ${firstRank}${advice}` : 'documents';
    report.note('click columns read as lists of what was clicked', 0, meaning);
  }
  const rankOf = (item: unknown): number => {
    const rank = wholeNumberOf(item, 'rank') - firstRank;
    if (rank < 0) throw new BadLine('the rank 0, though ranks were taken to start at 1 (see --first-rank)');
    return rank;
  };

  await table.forEachRow(builder, wanted, (cells, line) => {
    const documents = listOf(cells[columns.document]).map((item) => idOf(item, 'document'));
    if (!documents.length) return report.note('searches without results, left out', line);
    if (documents.length > LIMITS.resultsPerList) throw new ListTooLong();
    const count = countIn(cells, columns);
    if (!count) return report.note(ZERO_COUNT, line);
    const parallel = (column: number, what: string): unknown[] | undefined => {
      if (column < 0) return undefined;
      const items = listOf(cells[column]);
      if (items.length === documents.length) return items;
      throw new BadLine(`${counted(documents.length, 'document')}, but ${counted(items.length, what)}`);
    };
    const ranks = parallel(columns.rank, 'rank')?.map(rankOf);
    if (ranks && new Set(ranks).size < ranks.length) throw new BadLine('two results have the same rank');

    const clicks = documents.map(() => 0);
    const given = isMissing(cells[columns.click]) ? [] : listOf(cells[columns.click]);
    if (style === 'flags') {
      if (!given.length) clicksOf(null, report, line);
      else if (given.length < documents.length) parallel(columns.click, 'click');
      given.forEach((item, k) => {
        if (k < clicks.length) clicks[k] = clicksOf(item, report, line);
        else if (checkedFlag(item ?? 0, 'click')) report.note(UNSHOWN_CLICK, line);
      });
    } else {
      for (const item of given) {
        const isNone = numberOf(item) === -1 || (style === 'ranks' && numberOf(item) === firstRank - 1);
        if (isNone && given.length === 1 && (style === 'ranks' || placeOf(item, documents) < 0)) {
          report.note(`click cells of ${numberOf(item)}, read as no click`, line);
          continue;
        }
        const k = style === 'ids' ? placeOf(item, documents) : (ranks?.indexOf(rankOf(item)) ?? rankOf(item));
        if (k >= 0 && k < clicks.length) clicks[k]++;
        else report.note(UNSHOWN_CLICK, line, quoted(cellText(item)));
      }
    }
    builder.add(
      inRankOrder({
        query: columns.query < 0 ? '' : queryOf(cells[columns.query], report, line),
        region: regionName(cells[columns.region]),
        documents,
        clicks,
        ranks,
        vertical: parallel(columns.vertical, 'vertical flag')?.map(isVerticalCell),
        grades: parallel(columns.grade, 'grade')?.map((item) => gradeIn(item, report, line)),
        count,
        intent: intentIn(cells, columns),
        line,
      }),
    );
  });
}

function inRankOrder(session: SessionInput & { ranks?: number[] }): SessionInput {
  const { ranks } = session;
  if (!ranks || ranks.every((rank, k) => !k || rank > ranks[k - 1])) return session;
  const order = [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
  const sorted = <T>(list: ArrayLike<T>): T[] => order.map((k) => list[k]);
  const { documents, clicks, vertical, grades } = session;
  return {
    ...session,
    documents: sorted(documents),
    clicks: sorted(clicks),
    ranks: sorted(ranks),
    vertical: vertical && sorted(vertical),
    grades: grades && sorted(grades),
  };
}
