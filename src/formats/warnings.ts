import { describeOddity } from '../log/report.ts';
import { counted, formatCount } from '../util/text.ts';
import type { ImportedLog } from './read-log.ts';
import type { JoinCount } from './reading.ts';

export function describeJoin({ clicks, found }: JoinCount): string {
  return `${formatCount(found)} of ${counted(clicks, 'click')} found their list`;
}

/** What was left out or changed. */
export function importNotes({ oddities, join }: Pick<ImportedLog, 'oddities' | 'join'>): string[] {
  const joined = join && join.found < join.clicks ? [`${describeJoin(join)}.`] : [];
  return [...joined, ...oddities.map(describeOddity)];
}

/** All that a user should know of how a log was read, the gravest first. */
export function importWarnings(imported: ImportedLog): string[] {
  return [...(imported.log.vocabulary.alarms ?? []), ...importNotes(imported)];
}
