import type { PositionBias, RankExamination } from '../../../evaluate/bias/bias.ts';
import { BIAS_ASSUMES, drawnRanks } from '../../../evaluate/bias/words.ts';
import { checksSummary } from '../../../evaluate/checks/check.ts';
import type { LogStatistics } from '../../../log/statistics.ts';
import { dayOf } from '../../../util/scale.ts';
import { counted, formatNumber, formatPercent } from '../../../util/text.ts';
import type { BiasReport, Grid } from '../bias-report.ts';
import type { Evaluation } from '../decisions/evaluation.ts';
import type { Fixes } from '../decisions/fixes.ts';
import type { Segments } from '../decisions/segments.ts';
import {
  CHANGE_COLUMNS,
  CHECK_COLUMNS,
  ROBOT_COLUMNS,
  FIX_COLUMNS,
  probeRank,
  segmentColumns,
  supportFacts,
  UNATTRACTIVE_COLUMNS,
  type TextColumn,
} from '../decisions/tables.ts';
import { gainOverClickRate } from '../findings.ts';
import { ranked, type ModelResult } from '../result.ts';
import { lineChart, MOST_LINES, type Line } from './chart.ts';
import { markup, table, type Content, type Html } from './html.ts';

const ROWS = 10;
const LEADING = 3;
const RANK = { title: 'Rank' };
const LOOKS = { title: 'Looks, relative to rank 1', min: 0, percent: true };

function tableOf<Row>(columns: TextColumn<Row>[], rows: readonly Row[]): Content {
  const lines = (text: string): Content => text.split('\n').map((line) => markup`<div>${line}</div>`);
  const texts = columns.flatMap(({ value }, at) => (value ? [] : at));
  const cells = rows.map((row) => columns.map(({ text }) => lines(text(row))));
  return (
    rows.length > 0 &&
    table(
      columns.map(({ header }) => header),
      cells,
      texts,
    )
  );
}

function curveOf(name: string, examination: RankExamination[]): Line {
  return {
    name,
    points: drawnRanks(examination).map(({ rank, value, low, high }) => ({ x: rank, y: value, low, high })),
  };
}

const byRank = (values: (number | null)[]): Line['points'] => values.map((y, k) => ({ x: k + 1, y: y ?? NaN }));

function gridTable({ columns, sessions, examination }: Grid): Html {
  const cell = ({ value }: RankExamination): Content =>
    value === null
      ? '–'
      : markup`<div style="padding:0 .5rem;background:rgb(0 114 178/${Math.min(1, value) / 2});print-color-adjust:exact">${formatPercent(value, 0)}</div>`;
  const header = ['Row', ...examination[0].map((_, column) => `Column ${column + 1}`)];
  const rows = examination.slice(0, ROWS).map((cells, row) => [row + 1, ...cells.map(cell)]);
  return markup`<h3>Looks in the grid of ${columns} columns (${counted(sessions, 'session')})</h3>${table(header, rows)}`;
}

export function checksSection({ checks, reliable, swapPlan, robots }: PositionBias): Html {
  return markup`<h2>Can this log be believed?</h2><p>${checksSummary(checks)} ${!reliable && swapPlan?.text}</p>
${tableOf(CHECK_COLUMNS, checks)}${tableOf(ROBOT_COLUMNS, robots.slice(0, 2 * ROWS))}`;
}

export function biasSection({
  examination,
  crossChecks,
  reliable,
  grids = [],
}: Pick<BiasReport, 'examination' | 'crossChecks' | 'reliable' | 'grids'>): Html {
  const lines = [
    ...(reliable ? [curveOf('Measured, with its 95% interval', examination)] : []),
    { name: 'Raw click rate', points: byRank(crossChecks.clickRate) },
  ];
  return markup`<h2>Position bias</h2>
<p>Users click low results less, partly because they do not look there. That part is measured by comparing each result with itself at other ranks. The raw click rate also reflects that low results are worse.</p>
${lineChart('How much each rank is looked at', lines, RANK, { ...LOOKS, title: `Looks, relative to rank ${examination.find(({ value }) => value !== null)?.rank ?? 1}` })}${grids.map(gridTable)}<p class="muted">${BIAS_ASSUMES}</p>`;
}

export function fixesSection({ queries, unattractive, check }: Fixes): Content {
  const reordering = markup`<h2>Queries to reorder</h2>
<p>The clicks that a better order would have added over the log’s period. “7 → 1” moves a result from its usual rank 7 to the top.</p>
${tableOf(FIX_COLUMNS, queries.slice(0, ROWS))}<p class="muted">${check?.summary}</p>`;
  const feeble = markup`<h2>Queries where nothing attracts</h2>
<p>No order will help these. They need other results, unless the list itself answers them.</p>
${tableOf(UNATTRACTIVE_COLUMNS, unattractive.slice(0, ROWS))}`;
  return [queries.length > 0 && reordering, unattractive.length > 0 && feeble];
}

export function evaluationSection(evaluation: Evaluation): Html {
  const { verdict, winners, losers, backtest, assumptions } = evaluation;
  const queries = (title: string, rows: Evaluation['winners']): Content =>
    rows.length > 0 && markup`<h3>${title}</h3>${tableOf(CHANGE_COLUMNS, rows.slice(0, ROWS / 2))}`;
  return markup`<h2>The tested ranking</h2><p>${verdict}</p>${table(['What it rests on', ''], supportFacts(evaluation))}
${queries('Queries that win', winners)}${queries('Queries that lose', losers)}
<h3>Backtest</h3><p>${backtest.summary}</p><p class="muted">${assumptions}</p>`;
}

export function segmentsSection({ by, arePeriods, segments }: Segments, isTotals?: boolean): Html {
  const curves = segments.slice(0, MOST_LINES).map(({ name, examination }) => curveOf(name || '(empty)', examination));
  const rates = segments.map(({ name, clickRate: { value, low, high } }) => ({
    ...{ y: value, low, high },
    x: dayOf(name),
  }));
  const chart = arePeriods
    ? lineChart(
        'Click rate over time',
        [{ name: 'With a click', points: rates }],
        { title: 'Date (UTC)', isDay: true },
        { title: 'Click rate', percent: true },
      )
    : lineChart(`Position bias by ${by}`, curves, RANK, LOOKS);
  return markup`<h2>By ${by}</h2>${chart}${tableOf(segmentColumns(by, probeRank(segments), isTotals), segments)}
<p class="muted">In brackets are 95% intervals. The advised model is the one of PBM, UBM and DBN that suits the segment.</p>`;
}

export function modelsSection(results: readonly ModelResult[], verdict: string, test: LogStatistics): Html {
  const best = ranked(results);
  const rows = best.map(({ model, score }) => [
    model.label,
    ...[score.logLikelihood, score.perplexity].map((figure) => formatNumber(figure, 5)),
  ]);
  const lines = best.slice(0, LEADING).map(({ model, score }) => ({
    name: model.label,
    points: byRank(gainOverClickRate(score.perplexityByRank, test)),
  }));
  return markup`<h2>Model comparison</h2><p>${verdict}</p>${table(['Model', 'Log-likelihood', 'Perplexity'], rows)}
<p class="muted">Each model tells a story of how users browse. Both figures say how well it predicts clicks: a log-likelihood nearer to 0 and a perplexity nearer to 1 are better.</p>
${lineChart('How much better than each rank’s click rate the leading models predict', lines, RANK, { title: 'Perplexity gain', percent: true })}`;
}
