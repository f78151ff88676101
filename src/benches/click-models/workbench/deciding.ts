import { blobSource } from '../../../formats/bytes/source.ts';
import type { ClickLog } from '../../../log/click-log.ts';
import { type CandidateOptions } from '../decisions/candidate-options.ts';
import { readCandidate } from '../decisions/candidate.ts';
import { testCandidate, type Evaluation } from '../decisions/evaluation.ts';
import { fixesOf, type Fixes } from '../decisions/fixes.ts';
import { segmentsReport, type Segments } from '../decisions/segments.ts';
import { STUDY_FIELDS, studyOf, type Study } from '../decisions/study.ts';
import { writeReport, type ReportContent } from '../html-report/report.ts';
import type { Settings } from '../settings.ts';
import { fileOf, type Written } from './files.ts';

export interface ReportWishes {
  ranking?: File[];
  testing: CandidateOptions;
  by?: string;
  gridColumns: number | null;
}

const LISTED = 200;

/** Remembers the latest study, fixes and segments, so that a change of view costs nothing. */
export class Deciding {
  private readonly latest = new Map<string, { key: string; answer: Promise<unknown> }>();

  constructor(private readonly log: () => ClickLog) {}

  fixes(settings: Settings): Promise<Fixes> {
    return this.remember('fixes', settings, null, async () => fixesOf(await this.study(settings), LISTED));
  }

  async evaluation(files: File[], testing: CandidateOptions, settings: Settings): Promise<Evaluation> {
    const candidate = await readCandidate(files.map((file) => blobSource(file)));
    return testCandidate(candidate, this.log(), settings, testing, () => this.study(settings));
  }

  segments(by: string, settings: Settings): Promise<Segments> {
    return this.remember('segments', settings, by, () => segmentsReport(this.log(), settings, by));
  }

  async report(
    fitted: Pick<ReportContent, 'origin' | 'settings' | 'results' | 'split'>,
    { ranking, testing, by, gridColumns }: ReportWishes,
  ): Promise<Written> {
    const { settings } = fitted;
    const page = writeReport({
      ...{ ...fitted, log: this.log(), gridColumns },
      fixes: await this.fixes(settings),
      evaluation: ranking && (await this.evaluation(ranking, testing, settings)),
      segments: by === undefined ? undefined : await this.segments(by, settings),
    });
    return fileOf({ name: 'report.html', chunks: [page] });
  }

  private study(settings: Settings): Promise<Study> {
    return this.remember('study', settings, null, () => studyOf(this.log(), settings));
  }

  private remember<T>(kind: string, settings: Settings, more: unknown, work: () => Promise<T>): Promise<T> {
    const key = JSON.stringify([more, Object.keys(STUDY_FIELDS).map((name) => settings[name as keyof Settings])]);
    if (this.latest.get(kind)?.key !== key) {
      // Frees the old answer's memory before the new one takes its own.
      this.latest.delete(kind);
      this.latest.set(kind, { key, answer: work() });
    }
    return this.latest.get(kind)!.answer as Promise<T>;
  }
}
