import type { ClickLog } from '../../../log/click-log.ts';
import type { CandidateOptions } from '../decisions/candidate-options.ts';
import type { Candidate } from '../decisions/candidate.ts';
import { testCandidate } from '../decisions/evaluation.ts';
import { fixesOf } from '../decisions/fixes.ts';
import { segmentsReport } from '../decisions/segments.ts';
import { studyOf } from '../decisions/study.ts';
import { runModels, splitFor } from '../experiment.ts';
import type { ModelResult } from '../result.ts';
import type { Settings } from '../settings.ts';
import { summariseSplit } from '../split-summary.ts';
import { writeReport, type Origin } from './report.ts';

/** What a report may hold beside the findings. */
export interface Wishes {
  candidate?: Candidate;
  testing: CandidateOptions;
  by?: string;
  gridColumns?: number | null;
}

/** Works out all of a report in this thread. What is quick to fail comes first. */
export async function reportOn(log: ClickLog, settings: Settings, origin: Origin, wishes: Wishes): Promise<string> {
  const { candidate, testing, by, gridColumns } = wishes;
  const segments = by === undefined ? undefined : await segmentsReport(log, settings, by);
  const study = await studyOf(log, settings);
  const evaluation = candidate && (await testCandidate(candidate, log, settings, testing, async () => study));
  const split = splitFor(log, settings);
  const results: ModelResult[] = [];
  for await (const { result } of runModels(split, settings, { keeps: 'scores' })) results.push(result);
  const content = {
    split: summariseSplit(split),
    results,
    fixes: await fixesOf(study),
    evaluation,
    segments,
    gridColumns,
  };
  return writeReport({ log, origin, settings, ...content });
}
