import type { LogBuilder } from '../../log/builder.ts';
import { LIMITS, ListTooLong } from '../../log/limits.ts';
import { EMPTY_QUERY, TRIMMED, UNSHOWN_CLICK } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { checkedFlag, idOf, intentOf, rankPastLimit, regionName } from '../tables/cells.ts';
import { readPlainLines } from './clickmodels-plain.ts';
import { listOf } from '../tables/lists.ts';
import { parseJson } from '../tables/literals.ts';
import { forEachLine } from '../bytes/text.ts';
import { BadLine, skippingBadLines } from '../tables/bad-line.ts';
import { rowParser } from '../tables/split-rows.ts';
import type { Reader } from './reader.ts';

/** id, query, region, P(vertical intent), documents, vertical flags, clicks; the lists dense or keyed by rank. */
export const clickmodels: Reader = {
  id: 'clickmodels',
  detect: ({ lines }) => delimiterOf(lines) !== undefined,
  read: (files, { builder, threads }) =>
    files(({ source, lines }) => {
      const delimiter = delimiterOf(lines) ?? '\t';
      const onRow = skippingBadLines(builder.report, (fields: string[], line) => readSession(builder, fields, line));
      reserveFor(builder, source.size, lines);
      if (delimiter === '\t')
        return readPlainLines(source, builder, threads, (fields, line) => onRow(unquoted(fields), line));
      const parse = rowParser(delimiter);
      return forEachLine(source, (text, line) => {
        const [fields] = parse(text).data;
        if (fields.some(Boolean)) onRow(fields, line);
      });
    }),
};

/** Judges by the first lines how many sessions and results a file of this size holds. */
function reserveFor(builder: LogBuilder, size: number, lines: string[]): void {
  const times = (1.1 * size) / lines.reduce((length, line) => length + line.length + 1, 0);
  const results = lines.reduce((count, line) => count + (line.split('\t')[4]?.split(',').length ?? 0), 0);
  if (times > 2) builder.reserve(builder.rows + times * lines.length, builder.results + times * results);
}

/** Tab, unless a spreadsheet saved the file as CSV. */
function delimiterOf(lines: string[]): string | undefined {
  const isList = (field = ''): boolean => /^\s*[[{]/.test(field);
  const isSession = (fields: string[]): boolean =>
    [4, 5, 6].every((i) => isList(fields[i])) && /^\s*[\d.,]+(e-?\d+|\s?%)?\s*$/i.test(fields[3]);
  const head = lines
    .filter((line) => /[[{]/.test(line))
    .slice(0, 50)
    .map((line) => line.slice(0, 4e6));
  return ['\t', ',', ';', '|'].find((delimiter) =>
    head.some((line) =>
      isSession(delimiter === '\t' ? unquoted(line.split('\t')) : rowParser(delimiter)(line).data[0]),
    ),
  );
}

/** Quotes are literal text, except in a line whose lists a spreadsheet has quoted. */
function unquoted(fields: string[]): string[] {
  if (fields.length < 7 || (fields[4][0] !== '"' && fields[6][0] !== '"')) return fields;
  return fields.map((field) => (/^".*"$/s.test(field) ? field.slice(1, -1).replaceAll('""', '"') : field));
}

function readSession(builder: LogBuilder, fields: string[], line: number): void {
  while (fields.length > 7 && !fields[fields.length - 1].trim()) fields.pop();
  if (fields.length === 8 && fields[7].startsWith('{')) builder.report.note('eighth columns, left out', line);
  else if (fields.length !== 7) throw new BadLine(`${counted(fields.length, 'column')} in place of 7`);
  const intent = intentOf(fields[3]);
  const region = regionName(fields[2]);
  const text = fields[1].trim();
  if (text !== fields[1]) builder.report.note(TRIMMED, line);
  if (!text) builder.report.note(EMPTY_QUERY, line);

  const [documents, vertical, clicks] = fields.slice(4, 7).map((list) => byRank(list.trim()));
  const ranks = [...documents.keys()];
  const deepest = ranks[ranks.length - 1];
  if (deepest >= LIMITS.resultsPerList && ranks.length <= LIMITS.resultsPerList) throw rankPastLimit(deepest);
  if (ranks.length && fields[6].trim().startsWith('[') && !clicks.has(deepest)) {
    throw new BadLine(`${counted(ranks.length, 'document')}, but clicks for ${clicks.size}`);
  }
  const session = {
    documents: ranks.map((rank) => idOf(documents.get(rank), 'document')),
    vertical: ranks.map((rank) => isVertical(vertical.get(rank))),
    clicks: ranks.map((rank) => checkedFlag(clicks.get(rank) ?? 0, 'click')),
  };
  for (const [rank, count] of clicks) {
    if (!documents.has(rank) && checkedFlag(count ?? 0, 'click')) builder.report.note(UNSHOWN_CLICK, line);
  }
  builder.add({ query: text, region, ranks, intent, line, ...session });
}

/** A layout may name the kind of each vertical result. */
function isVertical(cell: unknown): boolean {
  return Boolean(cell) && !/^(false|0(\.0*)?|none|null|web)$/i.test(String(cell));
}

function byRank(text: string): Map<number, unknown> {
  const json = parseJson(text);
  const list = text.startsWith('[') ? (json ?? listOf(text)) : json;
  if (typeof list !== 'object' || !list) throw new BadLine(`${quoted(text)} is no JSON list`);
  if (Array.isArray(list) && list.length > LIMITS.resultsPerList + 1) throw new ListTooLong();
  const entries = Object.entries(list).filter(([key]) => /^\d+$/.test(key));
  return new Map(entries.map(([key, value]) => [Number(key), value] as const).sort(([a], [b]) => a - b));
}
