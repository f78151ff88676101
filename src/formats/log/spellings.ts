import { queryText, type ClickLog } from '../../log/click-log.ts';
import { foldedQuery } from '../../log/folding.ts';
import type { ImportReport } from '../../log/report.ts';
import { TextTable } from '../../log/texts.ts';
import { quoted } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';

/** Reports the queries that folding would merge, and returns how many fewer there would be. */
export function noteSpellings(log: ClickLog, report: ImportReport): number {
  const { queries } = log.vocabulary;
  const folded = new TextTable();
  const first = new Int32Array(queries);
  let example = '';
  for (let query = 0; query < queries; query++) {
    const known = folded.size;
    const id = folded.intern(log.queryRegion[query], 0, foldedQuery(queryText(log, query)));
    if (id === known) first[id] = query;
    else example ||= `${quoted(queryText(log, first[id]))} and ${quoted(queryText(log, query))}`;
  }
  if (!example) return 0;
  report.file = '';
  const advice = `such as ${example}; merging them (--fold-queries) would make ${formatCount(folded.size)} queries of ${formatCount(queries)}`;
  report.note(
    'queries that differ from another only in letter case, spacing or Unicode form, kept apart',
    0,
    advice,
    queries - folded.size,
  );
  return queries - folded.size;
}
