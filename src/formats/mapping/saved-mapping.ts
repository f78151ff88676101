import { quoted } from '../../util/errors.ts';
import { firstBytes, type Source } from '../bytes/source.ts';
import { wholeText } from '../bytes/text.ts';
import { CLICK_ROLES, type ActionCount, type ReadOptions, type TablePreview } from '../options.ts';
import { parseJson } from '../tables/literals.ts';
import { isRecord } from '../tables/records.ts';
import { StoredFile } from '../tables/stored.ts';

const MAPPING = { format: 'clicklab-mapping', version: 1, kind: 'mapping saved by Click Lab' };
const LARGEST = 1_000_000;

export const MAPPING_NAME = 'mapping.clicklab.json';

/** The choices, and the guesses that were read with them. A period is left out, since it would not fit the next export. */
export function writeMapping(options: ReadOptions, table?: TablePreview, actions: ActionCount[] = []): string {
  const chosen = { ...options, since: undefined, until: undefined };
  if (table && !table.isDeclared) {
    const clickColumns = table.clickTable?.columns;
    const namesOf = (some: ActionCount[]): string[] | undefined =>
      some.length ? some.map(({ name }) => name) : undefined;
    chosen.columns = { ...table.columns, ...options.columns };
    chosen.clickColumns = clickColumns && Object.fromEntries(CLICK_ROLES.map((role) => [role, clickColumns[role]]));
    chosen.clickActions ??= namesOf(actions.filter(({ counted }) => counted));
    chosen.shownActions ??= namesOf(actions.filter(({ shown }) => shown));
  }
  return `${JSON.stringify({ format: MAPPING.format, version: MAPPING.version, options: chosen }, null, 2)}\n`;
}

export async function isMappingFile(source: Source): Promise<boolean> {
  if (source.size > LARGEST) return false;
  const head = new TextDecoder().decode(await firstBytes(source, LARGEST)).replaceAll('\0', '');
  return new RegExp(`^\\W*\\{[^]*"format"\\s*:\\s*"${MAPPING.format}"`).test(head);
}

/** The saved choices, overruled by those that are given. They are checked when they are used. */
export async function withMapping(source: Source, given: ReadOptions = {}): Promise<ReadOptions> {
  const file = new StoredFile(quoted(source.name));
  if (!(await isMappingFile(source))) throw file.foreign(MAPPING);
  const json = parseJson(await wholeText(source));
  if (!isRecord(json) || !isRecord(json.options)) throw file.damaged('it must be JSON with a version and options');
  file.checkHead(json, MAPPING);
  const saved: ReadOptions = json.options;
  const merged = { ...saved, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
  for (const key of ['columns', 'clickColumns'] as const) {
    if (isRecord(saved[key]) && given[key]) merged[key] = { ...saved[key], ...given[key] };
  }
  return merged;
}
