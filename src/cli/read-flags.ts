import { FORMATS, ROLES, type ReadOptions, type Role } from '../formats/options.ts';
import { readLog, type ImportedLog } from '../formats/read-log.ts';
import { describeOddity } from '../log/report.ts';
import { checkChoice, InputError } from '../util/errors.ts';
import type { Arguments, Flags } from './command.ts';
import { fileSources } from './files.ts';
import { warn } from './terminal.ts';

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
  format: { value: 'ID', help: `the files' format, in place of detecting it: ${Object.keys(FORMATS).join(', ')}` },
  encoding: { value: 'NAME', help: 'the encoding of text that is not Unicode, such as windows-1251' },
  labels: { value: 'FILE', repeatable: true, help: 'editorial labels: a table of query, document, grade, or qrels' },
  'pool-regions': { help: 'treat a query as the same in every region' },
  region: { value: 'NAME', help: 'read only the sessions of this region' },
  ...Object.fromEntries(
    ROLES.map((role) => [columnFlag(role), { value: 'NAME', help: `a table's ${role} column: name, number or none` }]),
  ),
  'feature-columns': { value: 'A,B', help: "a table's feature columns, or none" },
  'first-rank': { value: '0|1', help: 'the number that the log gives to the top result' },
  delimiter: { value: 'TEXT', help: "what separates a table's cells: a character, tab or space" },
  header: { value: 'yes|no', help: "whether a table's first row names its columns" },
  sheet: { value: 'NAME', help: 'the sheet of a workbook' },
  'click-actions': { value: 'A,B', help: 'the UBI actions or Metarank types that count as clicks' },
};

export function readOptionsFrom(args: Arguments): ReadOptions {
  const given = <T>(flag: string, read: (text: string) => T): T | undefined =>
    args.has(flag) ? read(args.text(flag)!) : undefined;
  const list = (text: string): string[] => (text === 'none' ? [] : text.split(',').map((name) => name.trim()));
  if (args.has('region') && args.has('pool-regions'))
    throw new InputError('Give --region or --pool-regions, not both.');
  const columns = ROLES.filter((role) => args.has(columnFlag(role))).map((role) => [
    role,
    given(columnFlag(role), (name) => (name === 'none' ? null : name)),
  ]);
  return {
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
  };
}

/** Reads the log that the arguments name, and prints its import report as warnings. */
export async function readLogFrom(
  args: Arguments,
  files = args.files,
  testFiles = args.all('test'),
): Promise<ImportedLog> {
  if (!files.length) throw new InputError('Name a click log to read.');
  const imported = await readLog({
    files: await fileSources(files),
    testFiles: await fileSources(testFiles),
    labelFiles: await fileSources(args.all('labels')),
    options: readOptionsFrom(args),
  });
  for (const warning of warningsOf(imported)) warn(warning);
  return imported;
}

export function warningsOf({ oddities, table }: ImportedLog): string[] {
  const advice = table?.safe === false ? ['To choose the columns, give --query-column and its kin; see --help.'] : [];
  return [...oddities.map(describeOddity), ...advice];
}
