import { quoted } from '../../util/errors.ts';
import { checkActions } from '../events/check-actions.ts';
import { Events } from '../events/events.ts';
import { readTable } from '../events/read-table.ts';
import { DIRTY, LEAK } from '../mapping/guess/features.ts';
import type { Mapping } from '../mapping/mapping.ts';
import type { Plan } from '../mapping/plan.ts';
import { MappingNeeded } from '../options.ts';
import { about, raise, type Reading } from '../reading.ts';
import { joinClicks, joinOutcomes } from './join.ts';
import { Lists } from './lists.ts';
import { joinAlarms, tableAlarms } from './plausible.ts';
import { Sessions } from './sessions.ts';

/** Reads the tables of one log into the builder. Returns its rows that came from no search. */
export async function addTables({ mappings, preview }: Plan, reading: Reading): Promise<number[]> {
  const { builder } = reading;
  const events = new Events();
  const areJoined = mappings.some(
    ({ holds, clicks }) => holds === 'clicks' || holds === 'searches' || clicks === 'none',
  );
  const vendors = mappings.map(({ vendor }) => vendor);
  for (const mapping of mappings) {
    await about(mapping.table.file, builder.report, async () => {
      noteMapping(mapping, reading);
      await readTable({ mapping, events, reading, idSpace: areJoined ? 0 : vendors.indexOf(mapping.vendor) });
    });
  }
  reading.threads?.stop();
  for (const [vendor, actions] of events.actions) {
    const others = mappings.filter((mapping) => mapping.vendor !== vendor || mapping.clicks !== 'action');
    const hasResults = others.some(({ holds }) => holds === 'results');
    const hasClicks = others.some(({ holds, clicks }) => holds === 'clicks' || clicks !== 'none');
    builder.report.file = mappings[vendors.indexOf(vendor)].table.file;
    const question = checkActions(actions.choose(hasResults), { hasResults, hasClicks, vendor }, reading);
    if (question)
      throw new MappingNeeded(question, { ...preview, safe: false, doubts: [question], actions: reading.actions });
  }
  const lists = new Lists(events, reading);
  const { keys, withoutQuery } = new Sessions(lists, events, reading);
  if (events.acted.length) raise(reading, joinAlarms(joinClicks(events.acted, keys, reading), vendors[0]));
  joinOutcomes(events.outcomes, keys, reading);
  raise(reading, tableAlarms(events, lists, mappings));
  // So that a saved mapping does not turn a guess that was dropped into a choice.
  if (lists.pages.areDoubted) Object.assign(preview.columns, { page: null, offset: null });
  return withoutQuery;
}

/** Takes the first table's features for the log, and reports the numeric columns that it leaves out. */
export function chooseFeatures({ preview }: Plan, { builder, options }: Reading): void {
  builder.featureNames = preview.features;
  builder.report.file = preview.file;
  const kinds = {
    [LEAK]: 'columns that may give the click away, not used as features',
    [DIRTY]: 'columns of numbers with many other cells, not used as features',
  };
  for (const [reason, kind] of options.features ? [] : Object.entries(kinds)) {
    const names = preview.numeric.filter(({ leftOut }) => leftOut === reason).map(({ name }) => name);
    if (names.length) builder.report.note(kind, 0, names.join(', '), names.length);
  }
}

function noteMapping({ table, columns, doubts, holds }: Mapping, { builder: { report }, options }: Reading): void {
  if (doubts.length) report.note('guesses about the columns, to be checked', 0, doubts.join('; '), doubts.length);
  // The statements in sql/ write these columns, and there the count is no guess.
  const isReduced = ['query', 'documents', 'ranks', 'clicks', 'count'].every((name) => table.header.includes(name));
  if (columns.count >= 0 && options.columns?.count === undefined && !isReduced && holds !== 'totals') {
    const advice = `${quoted(table.header[columns.count])}; if it is something else, set the count column to none`;
    report.note('columns read as the number of equal sessions', 0, advice);
  }
  const others = table.about?.sheets?.filter((sheet) => sheet !== table.about!.sheet) ?? [];
  if (others.length && options.sheet === undefined)
    report.note('other sheets, left out', 0, others.join(', '), others.length);
}
