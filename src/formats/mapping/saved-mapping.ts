import { InputError, quoted } from '../../util/errors.ts';
import { firstBytes, type Source } from '../bytes/source.ts';
import { wholeText } from '../bytes/text.ts';
import { CLICK_ROLES, type ActionCount, type ReadOptions, type TablePreview } from '../options.ts';
import { parseJson } from '../tables/literals.ts';
import { isRecord } from '../tables/records.ts';

const FORMAT = 'clicklab-mapping';
const VERSION = 1;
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
  return `${JSON.stringify({ format: FORMAT, version: VERSION, options: chosen }, null, 2)}\n`;
}

export async function isMappingFile(source: Source): Promise<boolean> {
  if (source.size > LARGEST) return false;
  const head = new TextDecoder().decode(await firstBytes(source, LARGEST)).replaceAll('\0', '');
  return new RegExp(`^\\W*\\{[^]*"format"\\s*:\\s*"${FORMAT}"`).test(head);
}

/** The saved choices, overruled by those that are given. They are checked when they are used. */
export async function withMapping(source: Source, given: ReadOptions = {}): Promise<ReadOptions> {
  const name = quoted(source.name);
  if (!(await isMappingFile(source))) throw new InputError(`${name} is no mapping saved by Click Lab.`);
  const text = await wholeText(source);
  const file = parseJson(text);
  if (!isRecord(file) || !isRecord(file.options) || typeof file.version !== 'number') {
    throw new InputError(`The mapping ${name} is damaged. It must be JSON with a version and options.`);
  }
  if (file.version > VERSION) {
    throw new InputError(
      `${name} has format version ${file.version}, and this release opens up to ${VERSION}. Update Click Lab.`,
    );
  }
  const saved: ReadOptions = file.options;
  const merged = { ...saved, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
  for (const key of ['columns', 'clickColumns'] as const) {
    if (isRecord(saved[key]) && given[key]) merged[key] = { ...saved[key], ...given[key] };
  }
  return merged;
}
