import { describeOddity } from '../log/report.ts';
import { counted, formatCount } from '../util/text.ts';
import type { ImportedLog } from './read-log.ts';
import type { JoinCount } from './reading.ts';

export function describeJoin({ clicks, found }: JoinCount): string {
  return `${formatCount(found)} of ${counted(clicks, 'click')} found their list`;
}

/** All that a user should know of how a log was read, the gravest first. */
export function importWarnings({ log, oddities, join }: ImportedLog): string[] {
  const joined = join && join.found < join.clicks ? [`${describeJoin(join)}.`] : [];
  return [...(log.vocabulary.alarms ?? []), ...joined, ...oddities.map(describeOddity)];
}
