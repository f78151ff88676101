import { positionBiasOf, type PositionBias } from '../../evaluate/bias/bias.ts';
import { gradeStatistics, type GradeStatistics } from '../../evaluate/grades.ts';
import { healthOf, type Finding } from '../../evaluate/health.ts';
import { labelBaselines, type LabelBaseline } from '../../evaluate/labels.ts';
import type { Split } from '../../log/split.ts';
import { statisticsOf, type LogStatistics } from '../../log/statistics.ts';
import { sum } from '../../util/math.ts';
import { counted, formatCount } from '../../util/text.ts';

/** All that is shown of a split log before any model is fitted. */
export interface SplitSummary {
  source: Split['source'];
  trainSessions: number;
  filtered: number;
  test: LogStatistics;
  /** If robots were left out: of the searches that remain. */
  people?: LogStatistics;
  health: Finding[];
  bias: PositionBias;
  grades: GradeStatistics[];
  labelBaselines: LabelBaseline[];
}

export function summariseSplit(split: Split): SplitSummary {
  const { source, filtered, train, test, screening } = split;
  const hasRobots = screening?.robots.share && !screening.options.keepRobots;
  const bias = positionBiasOf(split);
  return {
    source,
    filtered,
    trainSessions: sum(train.count),
    test: statisticsOf(test),
    people: hasRobots ? statisticsOf(screening.searches ?? train) : undefined,
    health: healthOf(split, bias),
    bias,
    labelBaselines: labelBaselines(train),
    grades: gradeStatistics(train),
  };
}

export function describeSplit(
  { source, trainSessions, test, filtered, people }: SplitSummary,
  isTotals?: boolean,
): string {
  const held = {
    random: 'others drawn at random',
    order: 'from the end of the log',
    time: 'from the latest times',
    file: 'from the test file',
  };
  const scoring = source === 'none' ? 'the same' : `${formatCount(test.sessions)} ${held[source]}`;
  return `Fitted on ${counted(trainSessions, isTotals ? 'impression' : 'session')} and scored on ${scoring}.${filtered ? ` The filters ${people ? 'and the check for robots ' : ''}left out ${formatCount(filtered)}.` : ''}`;
}
