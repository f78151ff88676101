import { LIMITS, ListTooLong } from '../../log/limits.ts';
import { REPEATED_CLICK } from '../../log/report.ts';
import { InputError } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { cellText, flagOf, idOf, isMissing, regionName, wholeNumberOf } from '../tables/cells.ts';
import { MappingNeeded } from '../options.ts';
import { BadLine, WHAT_TO_LOG, type LogFile, type Reader, type Reading } from '../reader.ts';
import { clickMarkOf, marksResult } from '../mapping/click-mark.ts';
import { beginTable, clicksOf, countIn, gradeIn, intentIn, isVerticalCell, queryOf, ZERO_COUNT } from './common.ts';
import { featureOf, LEAK } from '../mapping/features.ts';
import { LooseClicks } from './loose-clicks.ts';
import { LooseResults } from './loose-results.ts';

/** A row per result: session, query, document, rank and click, in any order of rows. */
export const resultRows: Reader = {
  id: 'results',
  detect: ({ plan }) => plan?.hasLists === false,
  async read(files, reading) {
    const { builder, options, countsFromZero } = reading;
    const results = new LooseResults(builder);
    const clicks = new LooseClicks(builder, results);
    await files((file) => readTable(file, reading, results, clicks));
    clicks.join();
    const [rows, first] = [builder.rows, builder.results];
    const clicked = results.addSessions(options.firstRank ?? (countsFromZero.has('table') ? 0 : 1));
    const [sessions, shown] = [builder.rows - rows, builder.results - first];
    const refuse = (problem: string): never => {
      const table = { ...reading.table!, safe: false, doubts: [problem] };
      throw new MappingNeeded(`${problem} On the command line, see --click-column and --session-column.`, table);
    };
    if (shown > 1 && clicked === shown) refuse(`Every row of the table is a click. ${WHAT_TO_LOG}`);
    if (sessions > 10 && sessions > 0.8 * shown && results.hasSeveralRanks && !options.columns?.session) {
      refuse('Nearly every session has a single result. Choose the column that the results of one search share.');
    }
  },
};

async function readTable(file: LogFile, reading: Reading, results: LooseResults, loose: LooseClicks): Promise<void> {
  const { builder, options, countsFromZero } = reading;
  const { report } = builder;
  const isFirst = !reading.table;
  const { table, plan, wanted } = beginTable(file, reading);
  const { columns, preview } = plan;
  if (isFirst) {
    builder.featureNames = preview.features;
    const leaks = options.features ? [] : preview.numeric.filter(({ leftOut }) => leftOut === LEAK);
    const names = leaks.map(({ name }) => name).join(', ');
    if (names) report.note('columns that may give the click away, not used as features', 0, names, leaks.length);
  }
  let features = builder.featureNames.map((name) => table.header.indexOf(name));
  if (features.includes(-1)) report.note('files that lack a feature column, read as missing values', 0);
  const values = new Float32Array(features.length);
  const mark = clickMarkOf(table, columns.click, columns);
  const topRanks = [0, 0];
  let run = 0;
  let lastQuery = -1;
  results.beginFile(columns.session >= 0);

  await table.forEachRow(builder, [...wanted, ...features.filter((column) => column >= 0)], (cells, line) => {
    const session = columns.session < 0 ? '' : idOf(cells[columns.session], 'session');
    const id = idOf(cells[columns.document], 'document');
    const cell = cells[columns.click];
    if (mark === 'event' && flagOf(cell) > 0) {
      const text = columns.query < 0 ? '' : cellText(cells[columns.query]);
      const isPlaced = !isMissing(cells[columns.rank]) && (text || columns.query < 0);
      if (!isPlaced) return loose.add(session, text, id, line);
    }
    const count = countIn(cells, columns);
    const intent = intentIn(cells, columns);
    const vertical = columns.vertical >= 0 && isVerticalCell(cells[columns.vertical]);
    const rank = columns.rank < 0 ? -1 : wholeNumberOf(cells[columns.rank], 'rank');
    if (rank > LIMITS.resultsPerList) throw new ListTooLong();
    if (rank === 0 && options.firstRank === 1) throw new BadLine('the rank 0, though ranks were said to start at 1');
    const clicks =
      mark === 'flag' || mark === 'event' ? clicksOf(cell, report, line) : Number(marksResult(mark, cell, id, rank));
    if (!count) return report.note(ZERO_COUNT, line);
    if (rank === 0) countsFromZero.add('table');
    if (rank === 0 || rank === 1) topRanks[rank]++;
    if (clicks > 1) report.note(REPEATED_CLICK, line, undefined, clicks - 1);

    const text = columns.query < 0 ? session : queryOf(cells[columns.query], report, line);
    const query = builder.query(text, columns.region < 0 ? '' : regionName(cells[columns.region]));
    const pair = builder.pair(query, id);
    const grade = columns.grade < 0 ? NaN : gradeIn(cells[columns.grade], report, line);
    if (grade >= 0) builder.setGrade(pair, grade, line);
    // With neither sessions nor ranks, only a change of query ends a list.
    if (query !== lastQuery) run++;
    lastQuery = query;
    const key = columns.session < 0 && columns.rank < 0 ? `${file.source.name} ${run}` : session;
    results.add(query, key, pair, rank, clicks > 0, vertical, count, intent, line);

    if (features.length && !hasRoomForFeatures(reading, results)) features = [];
    if (!features.length) return;
    for (let f = 0; f < features.length; f++) {
      values[f] = featureOf(cells[features[f]]);
      if (Number.isFinite(values[f])) continue;
      if (!isMissing(cells[features[f]])) report.note('feature values that are no number, read as missing', line);
      values[f] = NaN;
    }
    results.setFeatures(values);
  });
  if (options.firstRank === undefined && topRanks[0] && topRanks[0] < topRanks[1] / 5) {
    const advice = 'if ranks start at 1, set the first rank (--first-rank 1)';
    report.note('rare rows of rank 0, which make rank 1 the second result', 0, advice, topRanks[0]);
  }
}

/** Features that nobody asked for give way before they crowd out the log. */
function hasRoomForFeatures({ builder, options, table }: Reading, results: LooseResults): boolean {
  const limit = options.features ? LIMITS.featureValues : LIMITS.unaskedFeatureValues;
  if ((builder.results + results.length) * builder.featureNames.length <= limit) return true;
  const problem = `past the limit of ${formatCount(limit)} values`;
  if (options.features) throw new InputError(`The features go ${problem}. Choose fewer feature columns.`);
  builder.report.note(
    'feature columns left out to save memory',
    0,
    `${problem}; choose those you need`,
    builder.featureNames.length,
  );
  builder.dropFeatures();
  results.dropFeatures();
  table!.features = [];
  return false;
}
