import type { LogBuilder } from '../log/builder.ts';
import { UNSHOWN_CLICK } from '../log/report.ts';
import { quoted } from '../util/errors.ts';
import { BadLine, skippingBadLines, type Reader } from './reader.ts';
import { forEachUnquotedRow } from './text.ts';

/** id, query, region, P(vertical intent), documents, vertical flags, clicks; the lists dense or keyed by rank. */
export const clickmodels: Reader = {
  id: 'clickmodels',
  label: 'clickmodels TSV',
  detect: (lines) => lines.some((line) => /^([^\t]*\t){4}[[{][^\t]*\t[[{][^\t]*\t[[{]/.test(line)),
  read: (source, builder) =>
    forEachUnquotedRow(
      source,
      '\t',
      skippingBadLines(builder, (fields: string[], line) => readSession(builder, fields, line)),
    ),
};

function readSession(builder: LogBuilder, fields: string[], line: number): void {
  if (fields.length !== 7) throw new BadLine(`${fields.length} columns in place of 7`);
  const intent = Number(fields[3]);
  if (!(intent >= 0 && intent <= 1)) throw new BadLine(`the intent ${quoted(fields[3])} is no probability`);
  const [documents, vertical, clicks] = fields.slice(4).map(byRank);
  const ranks = [...documents.keys()];
  if (!ranks.length) throw new BadLine('the list of documents is empty');
  for (const [rank, count] of clicks) if (count && !documents.has(rank)) builder.report.note(UNSHOWN_CLICK, line);
  builder.add({
    query: fields[1],
    region: fields[2],
    documents: ranks.map((rank) => String(documents.get(rank))),
    ranks,
    vertical: ranks.map((rank) => Boolean(vertical.get(rank))),
    clicks: ranks.map((rank) => Number(clicks.get(rank) ?? 0)),
    intent,
    line,
  });
}

function byRank(text: string): Map<number, unknown> {
  try {
    const entries = Object.entries(JSON.parse(text) as object).filter(([key]) => /^\d+$/.test(key));
    return new Map(entries.map(([key, value]) => [Number(key), value]));
  } catch {
    throw new BadLine(`${quoted(text)} is no JSON list`);
  }
}
