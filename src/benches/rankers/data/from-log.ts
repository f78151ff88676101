import { positionBiasOf } from '../../../evaluate/bias/bias.ts';
import { documentText, queryText, type ClickLog } from '../../../log/click-log.ts';
import type { Oddity } from '../../../log/report.ts';
import { SPLIT_DEFAULTS, unsplit } from '../../../log/split.ts';
import { refuseTotals } from '../../../models/totals.ts';
import { InputError } from '../../../util/errors.ts';
import { range } from '../../../util/math.ts';
import { checkSize, partsOf, withHeldOutParts, type Dataset } from './dataset.ts';

/** With fewer queries, sessions are held out one by one and not by query. */
const MIN_QUERIES = 20;

/** Each list of the log becomes a query, whose candidates are the results that were shown. */
export function datasetOfLog(name: string, log: ClickLog, oddities: Oddity[] = []): Dataset {
  const { vocabulary, rows, start, pair, rank, click, count } = log;
  const { featureNames, pairGrade } = vocabulary;
  refuseTotals(vocabulary, 'A ranker');
  if (!featureNames.length) {
    throw new InputError(
      `${name} is a click log without feature columns. A ranker needs numbers that describe each result.`,
    );
  }
  checkSize(pair.length, featureNames.length);
  const hasGrades = pairGrade !== null && 2 * pairGrade.filter((grade) => grade >= 0).length >= pairGrade.length;
  const grades = hasGrades
    ? Float32Array.from(pair, (id) => Math.min(30, pairGrade[id] || 0))
    : Float32Array.from(click);
  const data: Dataset = {
    name,
    format: 'log',
    featureNames,
    features: log.features,
    start,
    queryNames: range(rows).map((row) => queryText(log, log.query[row])),
    documentNames: Array.from(pair, (id) => documentText(log, id)),
    grades,
    maxGrade: grades.reduce((a, b) => Math.max(a, b), 1),
    hasGrades,
    parts: partsOf(rows, (row) => (row < log.firstTestRow ? 'train' : 'test')),
    oddities,
    alarms: vocabulary.alarms,
  };
  const query = vocabulary.queries < MIN_QUERIES ? undefined : log.query;
  const { parts } = withHeldOutParts(data, (row) => query?.[row] ?? row);
  const train = { ...log, count: new Float64Array(rows) };
  for (const row of parts.train) train.count[row] = count[row];
  // A ranker learns from every result that was shown, so no slot is set aside.
  const options = { ...SPLIT_DEFAULTS, fixedSlots: 'none' };
  const examination = parts.train.length ? positionBiasOf(unsplit(train, options)).examination : undefined;
  return { ...data, parts, logged: { rank, click, count, query, examination } };
}
