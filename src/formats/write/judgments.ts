import type { Interval } from '../../evaluate/relevance.ts';
import { rounded } from '../../util/math.ts';
import { csvLine } from './csv.ts';
import { Watch, type Export } from './export.ts';

export interface Judgment {
  document: string;
  rating: number;
  impressions: number;
  clicks: number;
  ownShare: number;
  /** Worked out only when asked for. */
  intervals(): Record<'relevance' | 'attraction', Interval>;
}

export interface JudgedQuery {
  query: string;
  judgments: Judgment[];
}

type Queries = Iterable<JudgedQuery>;

interface JudgmentFormat {
  label: string;
  file: string;
  needsGrades?: boolean;
  write(queries: Queries, watch: Watch): Generator<string>;
}

function* numbered(queries: Queries): Generator<JudgedQuery & { id: number }> {
  let id = 0;
  for (const query of queries) yield { ...query, id: ++id };
}

function withoutSpaces(document: string, watch: Watch): string {
  if (!/\s/.test(document)) return document;
  watch.note('had white space in a document id, now percent-encoded', document);
  return document.replace(/[\s%]/g, encodeURIComponent);
}

export const JUDGMENT_FORMATS = {
  csv: {
    label: 'Quepid or Workbench CSV',
    file: 'judgments.csv',
    *write(queries, watch) {
      yield 'query,docid,rating\n';
      for (const { query, judgments } of queries) {
        for (const { document, rating } of judgments)
          yield csvLine([watch.exact(query), watch.exact(document), rating], { exact: true });
      }
    },
  },
  workbench: {
    label: 'Workbench API JSON',
    file: 'judgments.json',
    *write(queries) {
      yield '{"name":"Click Lab judgments","type":"IMPORT_JUDGMENT","judgmentRatings":[';
      for (const { id, query, judgments } of numbered(queries)) {
        const ratings = judgments.map(({ document, rating }) => ({ docId: document, rating: String(rating) }));
        yield `${id > 1 ? ',' : ''}\n${JSON.stringify({ query, ratings })}`;
      }
      yield '\n]}\n';
    },
  },
  qrels: {
    label: 'TREC qrels',
    file: 'judgments.qrels',
    needsGrades: true,
    *write(queries, watch) {
      for (const { id, judgments } of numbered(queries)) {
        for (const { document, rating } of judgments) yield `${id} 0 ${withoutSpaces(document, watch)} ${rating}\n`;
      }
    },
  },
  topics: {
    label: 'Query ids of the qrels',
    file: 'topics.tsv',
    *write(queries, watch) {
      for (const { id, query } of numbered(queries)) yield `${id}\t${watch.exact(watch.inline(query))}\n`;
    },
  },
  ranklib: {
    label: 'RankLib',
    file: 'judgments.ranklib.txt',
    needsGrades: true,
    *write(queries, watch) {
      for (const { id, query, judgments } of numbered(queries)) {
        for (const { document, rating } of judgments)
          yield `${rating} qid:${id} # ${withoutSpaces(document, watch)} ${watch.inline(query)}\n`;
      }
    },
  },
  table: {
    label: 'Spreadsheet with intervals',
    file: 'judgments-with-intervals.csv',
    *write(queries) {
      yield 'query,document,rating,impressions,clicks,relevance,relevance_low,relevance_high,attraction,attraction_low,attraction_high,own_share\n';
      for (const { query, judgments } of queries) {
        for (const { document, rating, impressions, clicks, ownShare, intervals } of judgments) {
          const { relevance, attraction } = intervals();
          const figures = [relevance, attraction].flatMap(({ value, low, high }) => [value, low, high].map(rounded));
          yield csvLine([query, document, rating, impressions, clicks, ...figures, ownShare]);
        }
      }
    },
  },
} satisfies Record<string, JudgmentFormat>;

export type JudgmentFormatId = keyof typeof JUDGMENT_FORMATS;

export function needsGrades(format: JudgmentFormatId): boolean {
  return 'needsGrades' in JUDGMENT_FORMATS[format];
}

export function writeJudgments(format: JudgmentFormatId, queries: Queries): Export {
  const watch = new Watch();
  const { file, write } = JUDGMENT_FORMATS[format];
  return { name: file, chunks: write(queries, watch), warnings: watch.warnings };
}
