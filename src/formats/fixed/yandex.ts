import type { LogBuilder } from '../../log/builder.ts';
import { UNSHOWN_CLICK } from '../../log/report.ts';
import { TextTable } from '../../log/texts.ts';
import { quoted } from '../../util/errors.ts';
import { forEachLine } from '../bytes/text.ts';
import { Acted } from '../events/acted.ts';
import type { Origin } from '../events/origin.ts';
import { joinClicks } from '../log/join.ts';
import { ListKeys } from '../log/list-keys.ts';
import { joinAlarms } from '../log/plausible.ts';
import { raise, type Reading } from '../reading.ts';
import { BadLine, skippingBadLines } from '../tables/bad-line.ts';
import { idOf, regionName } from '../tables/cells.ts';
import { forEachUnquotedRow, rowParser } from '../tables/split-rows.ts';
import type { Reader } from './reader.ts';

/** The start of a query's line. Its first group is the delimiter. */
const QUERY_LINE = /^\s*"?[\w.+-]+"?\s*?([\t,; |])\s*"?\d[\d.,e+]*"?\s*?\1\s*"?[QT]"?\s*?\1/i;

/** Only there does a query's line go on with a list id, a query, its terms and `document,domain`. */
function isPersonalized(line: string): boolean {
  const delimiter = line.includes('\t') ? '\t' : QUERY_LINE.exec(line)![1];
  const fields = rowParser(delimiter)(line).data[0].map((field) => field.trim());
  return /^[^,/]+,[^,/]+$/.test(fields[6] ?? '') && /^[\d,]*$/.test(fields[5]);
}

/** `session time Q query region document...` and `session time C document`. */
export const yandexRelevance = yandexReader(
  'yandex-relevance',
  (line) => !isPersonalized(line),
  (lists, fields, line) => {
    const type = fields[2]?.toUpperCase();
    if (type === 'Q' && fields.length > 5)
      lists.add(fields[0], fields[3], regionName(fields[4]), fields.slice(5), line);
    else if (type === 'C' && fields.length === 4) lists.click(fields[0], fields[3], line);
    else throw unknownLine(fields);
  },
);

/** `session M day user`, `session time Q|T list query terms document,domain...` and `session time C list document`. */
export const yandexPersonalized = yandexReader('yandex-personalized', isPersonalized, (lists, fields, line) => {
  const type = fields[2]?.toUpperCase();
  const key = `${fields[0]} ${fields[3]}`;
  if (type === 'Q' && fields.length > 6) {
    const documents = fields.slice(6).map((result) => result.split(',', 1)[0]);
    lists.add(key, fields[4], '', documents, line);
  } else if (type === 'C' && fields.length === 5) lists.click(key, fields[4], line);
  else if (type === 'T') lists.builder.report.note('lists whose clicks are withheld (type T), left out', line);
  else if (fields[1]?.toUpperCase() !== 'M') throw unknownLine(fields);
});

function yandexReader(
  id: Reader['id'],
  isOwnQuery: (line: string) => boolean,
  readLine: (lists: ShownLists, fields: string[], line: number) => void,
): Reader {
  return {
    id,
    detect({ lines }) {
      const head = lines.filter((line) => /\w/.test(line)).map((line) => line.slice(0, 2000));
      const queries = head.filter((line) => QUERY_LINE.test(line));
      const others = head.filter((line) => /[\t,; |]"?[CM]"?[\t,; |]/i.test(line));
      // A table may have a query "q" in its third column, but not in most of its rows.
      const isMost = queries.length + others.length >= Math.max(head.length / 2, Math.min(head.length, 2));
      return isMost && queries.filter(isOwnQuery).length > queries.length / 2;
    },
    async read(files, reading) {
      const { builder } = reading;
      const lists = new ShownLists(builder);
      const onRow = skippingBadLines(
        builder.report,
        (cells: string[], line) => {
          const fields = cells.map((cell) => cell.trim());
          while (fields.at(-1) === '') fields.pop();
          if (fields.length) readLine(lists, fields, line);
        },
        () => builder.discardSession(),
      );
      await files(({ source, lines }) => {
        const first = lines.find((line) => QUERY_LINE.test(line.slice(0, 2000))) ?? '\t';
        const delimiter = first.includes('\t') ? '\t' : QUERY_LINE.exec(first)![1];
        if (delimiter === ' ') return forEachLine(source, (text, line) => onRow(text.trim().split(/\s+/), line));
        if (!lines.some((line) => line.includes('"'))) return forEachUnquotedRow(source, delimiter, onRow);
        const parse = rowParser(delimiter);
        return forEachLine(source, (text, line) => onRow(parse(text).data[0], line));
      });
      lists.join(reading);
    },
  };
}

function unknownLine(fields: string[]): BadLine {
  return new BadLine(`${quoted(fields.join(' '))} is neither a query with its results nor a click`);
}

/** Lists go straight to the builder. A session's clicks join them as a user's do. */
class ShownLists {
  private readonly sessions = new TextTable();
  private readonly keys = new ListKeys();
  private readonly acted = new Acted();
  private origin?: Origin;

  constructor(readonly builder: LogBuilder) {}

  add(key: string, text: string, region: string, documents: string[], line: number): void {
    const { builder } = this;
    const query = builder.query(idOf(text, 'query'), region);
    documents.forEach((id, rank) => builder.addResult(builder.pair(query, idOf(id, 'document')), rank, false, false));
    const row = builder.endSession(query, line);
    this.keys.add(row, -1, this.sessions.intern(0, 0, key), NaN, { order: row });
  }

  click(key: string, document: string, line: number): void {
    const { rows: order, report } = this.builder;
    if (this.origin?.file !== report.file) this.origin = { file: report.file, kind: 'click', ranks: 'order' };
    const user = this.sessions.intern(0, 0, key);
    this.acted.add({
      origin: this.origin,
      line,
      order,
      search: -1,
      user,
      time: NaN,
      query: '',
      document,
      rank: -1,
      page: -1,
    });
  }

  join(reading: Reading): void {
    const kinds = { noList: UNSHOWN_CLICK, unshown: UNSHOWN_CLICK, early: UNSHOWN_CLICK };
    raise(reading, joinAlarms(joinClicks(this.acted, this.keys, reading, kinds)));
  }
}
