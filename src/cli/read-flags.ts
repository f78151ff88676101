import { withMapping } from '../formats/mapping/saved-mapping.ts';
import { FORMATS, ROLES, type ReadOptions, type Role } from '../formats/options.ts';
import { readLog, type ImportedLog } from '../formats/read-log.ts';
import { importWarnings } from '../formats/warnings.ts';
import { withReadingThreads } from '../benches/click-models/threads.ts';
import { checkChoice, InputError, quoted } from '../util/errors.ts';
import type { Arguments, Flags } from './command.ts';
import { fileSource, logSources } from './files.ts';
import { warn, warnOnce } from './terminal.ts';

const DELIMITERS = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
]);

export function columnFlag(role: Role): string {
  return `${role}-column`;
}

/** The flags of every command that reads a click log. */
export const READ_FLAGS: Flags = {
  where: {
    value: 'COLUMN=VALUE',
    repeatable: true,
    help: 'read only the sessions with this value, or with != those without it',
  },
  since: { value: 'DATE', help: 'read only the sessions from this date or time on, such as 2025-03-01' },
  until: { value: 'DATE', help: 'read only the sessions up to this time, or to the end of this date' },
  'fold-queries': { help: 'merge queries that differ in letter case, spacing or Unicode form' },
  'keep-repeats': { help: 'count each list as a search, though its user had just seen it, or was paging or typing' },
  mapping: { value: 'FILE', help: 'read as this saved mapping says; other flags overrule it' },
  format: { value: 'ID', help: `the files' format, in place of detecting it: ${Object.keys(FORMATS).join(', ')}` },
  encoding: { value: 'NAME', help: 'the encoding of text that is not Unicode, such as windows-1251' },
  labels: { value: 'FILE', repeatable: true, help: 'editorial labels: a table of query, document, grade, or qrels' },
  titles: { value: 'FILE', repeatable: true, help: 'a table of document id and title' },
  outcome: { value: 'NAME', help: "rate by what follows a click: columns or actions such as purchase, or 'dwell>=30'" },
  'pool-regions': { help: 'treat a query as the same in every region' },
  region: { value: 'NAME', help: 'read only the sessions of this region' },
  ...Object.fromEntries(
    ROLES.map((role) => [columnFlag(role), { value: 'NAME', help: `a table's ${role} column: name, number or none` }]),
  ),
  'click-table': {
    value: 'ROLE=NAME',
    repeatable: true,
    help: 'a column of a separate table of clicks, such as document=sku',
  },
  'click-files': { value: 'A,B', help: 'files whose names hold one of these texts are tables of clicks' },
  'keep-columns': { value: 'A,B', help: 'the columns that are kept with each session, or none' },
  'date-order': { value: 'dmy|mdy', help: 'whether 3/4/2025 is day first or month first' },
  'feature-columns': { value: 'A,B', help: "a table's feature columns, or none" },
  'first-rank': { value: '0|1', help: 'the number that the log gives to the top result' },
  delimiter: { value: 'TEXT', help: "what separates a table's cells: a character, tab or space" },
  header: { value: 'yes|no', help: "whether a table's first row names its columns" },
  sheet: { value: 'NAME', help: 'the sheet of a workbook' },
  'click-actions': { value: 'A,B', help: 'the actions of an event log that count as clicks' },
  'shown-actions': { value: 'A,B', help: 'those that say that a result was shown' },
};

export function clickColumnsFrom(args: Arguments): [role: string, name: string | null][] {
  return args.all('click-table').map((text) => {
    const [, role, name] = /^(\w+)=(.+)$/s.exec(text) ?? [];
    if (!role) throw new InputError(`--click-table takes ROLE=NAME, such as document=sku, not ${quoted(text)}.`);
    return [role, name === 'none' ? null : name];
  });
}

export async function readOptionsFrom(args: Arguments): Promise<ReadOptions> {
  const given = <T>(flag: string, read: (text: string) => T): T | undefined =>
    args.has(flag) ? read(args.text(flag)!) : undefined;
  const list = (text: string): string[] => (text === 'none' ? [] : text.split(',').map((name) => name.trim()));
  if (args.has('region') && args.has('pool-regions'))
    throw new InputError('Give --region or --pool-regions, not both.');
  const columns = ROLES.filter((role) => args.has(columnFlag(role))).map((role) => [
    role,
    given(columnFlag(role), (name) => (name === 'none' ? null : name)),
  ]);
  const clickColumns = clickColumnsFrom(args);
  const options: ReadOptions = {
    format: args.text('format'),
    encoding: args.text('encoding'),
    sheet: args.text('sheet'),
    delimiter: given('delimiter', (text) => DELIMITERS.get(text) ?? text),
    header: given('header', (text) => checkChoice('--header', text, ['yes', 'no']) === 'yes'),
    columns: Object.fromEntries(columns),
    firstRank: given('first-rank', (text) => (checkChoice('--first-rank', text, ['0', '1']) === '0' ? 0 : 1)),
    features: given('feature-columns', list),
    clickActions: given('click-actions', list),
    regions: args.has('pool-regions') ? 'pool' : given('region', (only) => ({ only })),
    clickColumns: clickColumns.length ? Object.fromEntries(clickColumns) : undefined,
    clickFiles: given('click-files', list),
    shownActions: given('shown-actions', list),
    keep:
      args.has('keep-columns') || args.has('by')
        ? [...new Set([...(given('keep-columns', list) ?? []), ...args.all('by')])]
        : undefined,
    outcome: args.text('outcome'),
    dateOrder: given('date-order', (text) => checkChoice('--date-order', text, ['dmy', 'mdy'] as const)),
    where: given('where', () => args.all('where')),
    since: args.text('since'),
    until: args.text('until'),
    keepRepeats: args.has('keep-repeats') || undefined,
    foldQueries: args.has('fold-queries') || undefined,
  };
  return args.has('mapping') ? withMapping(await fileSource(args.text('mapping')!), options) : options;
}

/** Reads the log that the arguments name, and prints its import report as warnings. */
export async function readLogFrom(
  args: Arguments,
  files = args.files,
  testFiles = args.all('test'),
): Promise<ImportedLog & { options: ReadOptions }> {
  if (!files.length) throw new InputError('Name a click log to read.');
  const request = {
    files: await logSources(files),
    testFiles: await logSources(testFiles),
    labelFiles: await logSources(args.all('labels')),
    titleFiles: await logSources(args.all('titles')),
    options: await readOptionsFrom(args),
  };
  const imported = await withReadingThreads((threads) => readLog({ ...request, threads }));
  const { alarms = [] } = imported.log.vocabulary;
  for (const warning of warningsOf(imported)) (alarms.includes(warning) ? warnOnce : warn)(warning);
  return { ...imported, options: request.options };
}

export function warningsOf(imported: ImportedLog): string[] {
  const advice =
    imported.table?.safe === false ? ['To choose the columns, give --query-column and its kin; see --help.'] : [];
  return [...importWarnings(imported), ...advice];
}
