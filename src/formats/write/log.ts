import { documentText, queryText, regionOf, type ClickLog } from '../../log/click-log.ts';
import type { HiddenColumn } from '../../simulate/states.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { range } from '../../util/math.ts';
import { csvLine } from './csv.ts';
import { Watch, type Export } from './export.ts';

export const LOG_FORMATS = { tsv: 'clickmodels TSV', csv: 'CSV, a row per result', states: 'CSV with hidden states' };
export type LogFormat = keyof typeof LOG_FORMATS;
export const LOG_FORMAT_IDS = Object.keys(LOG_FORMATS) as LogFormat[];

/** The shortest decimal that reads back as the same single-precision number. */
function single(value: number): number {
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : Number(value.toPrecision(9));
}

/** Writes a log whose rows have a count of 1, such as a simulated one. Only CSV can hold `hidden` columns. */
export function writeLog(
  log: ClickLog,
  format: 'tsv' | 'csv',
  name: string,
  hidden: Record<string, HiddenColumn> = {},
): Export {
  const watch = new Watch();
  return {
    name: `${name}.${format}`,
    chunks: format === 'tsv' ? sessionLines(log, watch) : resultLines(log, hidden, watch),
    warnings: watch.warnings,
  };
}

function* sessionLines(log: ClickLog, watch: Watch): Generator<string> {
  for (let row = 0; row < log.rows; row++) {
    const results = range(log.start[row + 1] - log.start[row]).map((k) => log.start[row] + k);
    // Only the extended form can leave out a rank.
    const hasGaps = log.rank[results.at(-1)!] >= results.length;
    const list = (valueOf: (result: number) => unknown): string =>
      JSON.stringify(
        hasGaps ? Object.fromEntries(results.map((i) => [log.rank[i], valueOf(i)])) : results.map(valueOf),
      );
    const texts = [queryText(log, log.query[row]), regionOf(log, log.query[row]) || '0'].map((text) =>
      watch.exact(watch.inline(text)),
    );
    const lists = [
      list((i) => documentText(log, log.pair[i])),
      list((i) => log.vertical[i] === 1),
      list((i) => log.click[i]),
    ];
    yield `${[row, ...texts, single(log.intent[row]), ...lists].join('\t')}\n`;
  }
}

function* resultLines(log: ClickLog, hidden: Record<string, HiddenColumn>, watch: Watch): Generator<string> {
  const { featureNames, pairGrade } = log.vocabulary;
  const columns = Object.entries<false | null | ((row: number, result: number) => string | number)>({
    session: (row) => row,
    query: (row) => watch.exact(queryText(log, log.query[row])),
    region: log.regions.length > 1 && ((row) => watch.exact(regionOf(log, log.query[row]))),
    document: (_, i) => watch.exact(documentText(log, log.pair[i])),
    rank: (_, i) => log.rank[i] + 1,
    click: (_, i) => log.click[i],
    vertical: log.vertical.includes(1) && ((_, i) => log.vertical[i]),
    intent: log.intent.some((intent) => intent > 0) && ((row) => single(log.intent[row])),
    grade: pairGrade && ((_, i) => single(pairGrade[log.pair[i]])),
    ...hidden,
  }).flatMap(([name, cell]) => (cell ? [{ name, cell }] : []));
  const width = featureNames.length;
  const taken = featureNames.find((name) => Object.hasOwn(hidden, name));
  if (taken)
    throw new InputError(`The feature ${quoted(taken)} has the name of a hidden state. Rename it, or leave it out.`);
  yield csvLine([...columns.map(({ name }) => name), ...featureNames.map((name) => watch.exact(name))], {
    exact: true,
  });
  for (let row = 0; row < log.rows; row++) {
    for (let i = log.start[row]; i < log.start[row + 1]; i++) {
      const features = Array.from(log.features.subarray(i * width, (i + 1) * width), single);
      yield csvLine([...columns.map(({ cell }) => cell(row, i)), ...features], { exact: true });
    }
  }
}
