import { version } from '../../../../package.json';
import { biasSummary } from '../../../evaluate/bias/words.ts';
import { checkWarnings, warningsIn } from '../../../evaluate/health.ts';
import type { ClickLog } from '../../../log/click-log.ts';
import { overviewOf } from '../../../log/overview.ts';
import { statisticsOf } from '../../../log/statistics.ts';
import { counted, formatTime } from '../../../util/text.ts';
import { gridsOf } from '../bias-report.ts';
import type { Evaluation } from '../decisions/evaluation.ts';
import type { Fixes } from '../decisions/fixes.ts';
import type { Segments } from '../decisions/segments.ts';
import { clickFacts, FINDINGS, habitsFinding } from '../findings.ts';
import { caveatsOf, type ModelResult } from '../result.ts';
import { DEFAULT_SETTINGS, SETTING_FIELDS, type Settings } from '../settings.ts';
import { describeSplit, type SplitSummary } from '../split-summary.ts';
import { verdictOn } from '../verdict.ts';
import { commandFor, type Recipe } from './command.ts';
import { Html, list, markup, table, type Content } from './html.ts';
import style from './report.css?raw';
import {
  biasSection,
  checksSection,
  evaluationSection,
  fixesSection,
  modelsSection,
  segmentsSection,
} from './sections.ts';

/** Where a report's log came from. */
export interface Origin {
  name: string;
  isSimulated?: boolean;
  /** Of the reading. */
  warnings: string[];
  /** None for a log that is no file. */
  recipe?: Recipe;
}

export interface ReportContent {
  log: ClickLog;
  origin: Origin;
  settings: Settings;
  split: SplitSummary;
  results: ModelResult[];
  fixes: Fixes;
  evaluation?: Evaluation;
  segments?: Segments;
  gridColumns?: number | null;
}

const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

function settingsSection({ settings, origin: { recipe }, split, log }: ReportContent): Html {
  const changed = (Object.keys(SETTING_FIELDS) as (keyof Settings)[])
    .filter((key) => settings[key] !== DEFAULT_SETTINGS[key])
    .map((key) => [SETTING_FIELDS[key].label, String(settings[key])]);
  const command: Content = recipe
    ? markup`<p>This command repeats the report:</p><pre id="command">${commandFor(recipe, settings)}</pre>`
    : markup`<p>The log is no file, so no command repeats this report.</p>`;
  return markup`<h2>Settings</h2>
<p>${describeSplit(split, log.vocabulary.isTotals)} The seed is ${settings.seed}. Settings that are not listed have the defaults of Click Lab ${version}.</p>
${changed.length > 0 && table(['Setting', 'Value'], changed, [0, 1])}${command}`;
}

/** One page that needs no other file and runs no script. */
export function writeReport(content: ReportContent): string {
  const { log, origin, settings, split, results, fixes, evaluation, segments } = content;
  const { isTotals, alarms = [] } = log.vocabulary;
  const statistics = statisticsOf(log);
  const { verdict, recommended } = verdictOn(results, split.source !== 'none', settings.seed);
  const findings = [
    [
      FINDINGS.browsing,
      `${habitsFinding(results, recommended, settings.seed)} ${clickFacts(split.people ?? statistics, isTotals)}`,
    ],
    [FINDINGS.bias, biasSummary(split.bias)],
    [FINDINGS.fixes, fixes.summary],
    ...(evaluation ? [['Whether the new ranking is better', evaluation.verdict]] : []),
  ];
  const caveats = new Set([
    ...[origin, fixes, evaluation, segments].flatMap((part) => part?.warnings ?? []),
    ...warningsIn(split.health),
    ...results.flatMap((result) => caveatsOf(result, split.test.sessionsByClicks.length > 2)),
    'These are estimates from a log. Only an online test proves that a change works, and more clicks need not mean happier users.',
  ]);
  const told = [...alarms, ...checkWarnings(split.bias)];
  const { period } = overviewOf(log);
  const counts = [
    counted(statistics.sessions, isTotals ? 'impression' : 'session'),
    counted(statistics.queries, 'query', 'queries'),
    counted(statistics.clicks, 'click'),
  ];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Click report: ${origin.name}</title>
<style>${new Html(style)}</style></head>
<body><main><h1>Click report: ${origin.name}</h1>
<p class="muted">${origin.isSimulated && 'Simulated data. '}${counts.join(', ')}${period && `, from ${period.map(formatTime).join(' to ')} UTC`}.</p>
${alarms.map((alarm) => markup`<p class="alarm"><strong>The figures may be wrong.</strong> ${alarm}</p>`)}
<h2>Findings</h2><dl>${findings.map(([title, text]) => markup`<dt>${title}</dt><dd>${text}</dd>\n`)}</dl>
${checksSection(split.bias)}
${fixesSection(fixes)}
${evaluation && evaluationSection(evaluation)}
${biasSection({ ...split.bias, grids: gridsOf(log, settings, content.gridColumns) })}
${segments && segmentsSection(segments, isTotals)}
${modelsSection(results, verdict, split.test)}
<h2>Caveats</h2>${list([...caveats].filter((caveat) => !told.includes(caveat)))}
${settingsSection(content)}
</main></body></html>
`.markup;
}
