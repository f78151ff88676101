import { withEncoding } from '../../../formats/bytes/code-page.ts';
import { BadLine } from '../../../formats/tables/bad-line.ts';
import type { Source } from '../../../formats/bytes/source.ts';
import { unpack, type Unpacked } from '../../../formats/bytes/unpack.ts';
import { describeOddity, ImportReport } from '../../../log/report.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { featuresFrom, type Interactions } from './interactions.ts';
import { layoutOf, type Layout } from './layout.ts';
import type { FileOptions } from './options.ts';
import { rowsOf, type Rows } from './rows.ts';
import { FeatureTables, InteractionTables, type RowReader } from './tables.ts';

export interface LoadedData {
  data: Interactions;
  warnings: string[];
  /** How each file was read, such as "u.data: user, item, rating, time". */
  readings: string[];
  /** Whether the files only added features to earlier data. */
  isAddition: boolean;
}

/** Names the file in any error. */
export async function inFile<T>(name: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Cannot read ${name}. ${error.message}`) : error;
  }
}

async function readRows(rows: Rows, { hasHeader, names }: Layout, read: RowReader): Promise<void> {
  let [good, bad, firstFault] = [0, 0, ''];
  await rows.forEach((cells, line) => {
    if (hasHeader && names.every((name, column) => name === cells[column])) return;
    try {
      read(cells);
      good++;
    } catch (error) {
      if (error instanceof BadLine && !bad++) firstFault = `In line ${line} ${error.reason}.`;
      throw error;
    }
  });
  if (!good && !bad) throw new InputError('It has no rows of data.');
  if (bad >= good) {
    throw new InputError(`${firstFault} Half or more of its rows are bad; check the Columns setting (--columns).`);
  }
}

function noteDoubts({ roles, names, defiesHeader }: Layout, report: ImportReport): void {
  if (defiesHeader) report.note('headers that the Columns setting contradicts, left out', 0, quoted(names.join(',')));
  const unknown = names.filter((_, column) => roles[column] === 'feature').map(quoted);
  if (!unknown.length || roles.includes('rating')) return;
  const advice = `${unknown.join(', ')}; every row counts as liked, unless the Columns setting (--columns) names a rating`;
  report.note('columns of unknown meaning, left out', 0, advice, unknown.length);
}

/** What is read from the archives of MovieLens and Last.FM, which also hold splits and notes. */
const KNOWN_MEMBER = /\/(u\.(data|item|user)|(ratings|movies|users|genome-scores)\.(csv|dat)|(user_)?artists\.dat)$/;

async function filesIn(sources: readonly Source[]): Promise<Unpacked[]> {
  const files = [];
  for (const source of sources) {
    const all = await inFile(source.name, () => unpack(source));
    const known = all.filter((one) => one.source.isMember && KNOWN_MEMBER.test(one.source.name));
    files.push(...(known.length ? known : all));
  }
  return files;
}

/** Reads tables of interactions and of features. If there are only features, they describe `base`. */
export async function readInteractions(
  sources: readonly Source[],
  options: FileOptions,
  base?: Interactions,
): Promise<LoadedData> {
  const report = new ImportReport();
  const interactions = new InteractionTables();
  const tables = { user: new FeatureTables(), item: new FeatureTables() };
  const [names, readings]: string[][] = [[], []];
  for (const { source, kind } of await filesIn(sources)) {
    report.file = source.name;
    await inFile(source.name, async () => {
      const decoded = kind === 'text' ? await withEncoding(source, options.encoding || undefined, report) : source;
      const rows = await rowsOf({ source: decoded, kind }, report);
      if (rows.first[0]?.join() === 'tagId,tag') return report.note('lists of tag names, which are not needed', 0);
      const layout = layoutOf(rows.first, source.name, options.columns);
      const { about, roles } = layout;
      if (about === 'interactions') {
        names.push(source.name);
        noteDoubts(layout, report);
      }
      const used = roles.map((role) => (['user', 'item', 'rating', 'time'].includes(role) ? role : 'skip')).join(', ');
      readings.push(`${source.name}: ${about === 'interactions' ? used : `${about} features`}`);
      const read =
        about === 'interactions'
          ? interactions.readerFor(layout)
          : tables[about].readerFor(layout, options.tagThreshold);
      await readRows(rows, layout, read);
    });
  }
  const data = names.length ? interactions.finish(names.join(' + ')) : base && { ...base };
  if (!data) throw new InputError('These files only describe users or items. Add the interactions, such as u.data.');
  for (const about of ['user', 'item'] as const) {
    const [ids, { features }] = [data[`${about}Ids`], tables[about]];
    if (!features.size) continue;
    const unknown = ids.filter((id) => !features.has(id));
    if (unknown.length === ids.length) {
      throw new InputError(
        `The ${about} features name none of the ${about}s of ${data.name}, such as ${quoted(ids[0])}.`,
      );
    }
    report.file = '';
    if (unknown.length) report.note(`${about}s that no feature file names`, 0, quoted(unknown[0]), unknown.length);
    data[`${about}Features`] = featuresFrom(ids.map((id) => features.get(id))) ?? data[`${about}Features`];
  }
  data.titles = data.itemIds.map((id, item) => tables.item.titles.get(id) ?? data.titles[item]);
  return { data, warnings: report.oddities.map(describeOddity), readings, isAddition: !names.length };
}
