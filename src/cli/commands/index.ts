import type { Command } from '../command.ts';

interface Entry {
  summary: string;
  load(): Promise<{ default: Command }>;
}

export const COMMANDS = new Map<string, Entry>([
  ['serve', { summary: 'Serve the lab on 127.0.0.1 (the default).', load: () => import('./serve.ts') }],
  ['inspect', { summary: 'Count the sessions, queries and clicks of a log.', load: () => import('./inspect.ts') }],
  ['bias', { summary: 'Measure position bias, with intervals.', load: () => import('./bias.ts') }],
  ['segments', { summary: 'Compare devices, other segments, days or weeks.', load: () => import('./segments.ts') }],
  ['fixes', { summary: 'List the queries that a better order would help most.', load: () => import('./fixes.ts') }],
  [
    'evaluate',
    { summary: 'Estimate whether another ranking would get more clicks.', load: () => import('./evaluate.ts') },
  ],
  ['report', { summary: 'Write the findings as one HTML file.', load: () => import('./report.ts') }],
  ['fit', { summary: 'Fit click models and score them on held-out sessions.', load: () => import('./fit.ts') }],
  ['compare', { summary: 'Give the gain of models over another, with intervals.', load: () => import('./compare.ts') }],
  ['score', { summary: 'Score saved models on a log.', load: () => import('./score.ts') }],
  [
    'judgments',
    { summary: 'Write a relevance rating for each query and document.', load: () => import('./judgments.ts') },
  ],
  [
    'training',
    { summary: 'Write clicks as training data for LightGBM, XGBoost or RankLib.', load: () => import('./training.ts') },
  ],
  [
    'simulate',
    { summary: "Simulate a model's clicks on a log's lists, or on your own.", load: () => import('./simulate.ts') },
  ],
  ['sql', { summary: 'Print the SQL that reduces a huge log to distinct sessions.', load: () => import('./sql.ts') }],
  ['recommend', { summary: 'Train and test recommenders on implicit feedback.', load: () => import('./recommend.ts') }],
  ['rank', { summary: 'Learn a ranker from biased clicks.', load: () => import('./rank.ts') }],
]);
