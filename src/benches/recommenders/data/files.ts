import { withEncoding } from '../../../formats/bytes/code-page.ts';
import { withoutDeltaHistory } from '../../../formats/bytes/delta.ts';
import type { Source } from '../../../formats/bytes/source.ts';
import { firstLines } from '../../../formats/bytes/text.ts';
import { unpack, type Unpacked } from '../../../formats/bytes/unpack.ts';
import { BadLine } from '../../../formats/tables/bad-line.ts';
import { describeOddity, ImportReport } from '../../../log/report.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { Propensities } from './given.ts';
import { layoutOf, type Layout } from './layout.ts';
import { forEachMatrixRow, isMatrix, type Shape } from './matrix.ts';
import type { FileOptions, Use } from './options.ts';
import { rowsOf, type Rows } from './rows.ts';
import { FeatureTables, InteractionTables, type RowReader } from './tables.ts';

/** Without a use, a file is for training. */
export type DataFile = Source & { use?: Use };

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

/** What is read from the archives of MovieLens, Last.FM and Coat, which also hold splits and notes. */
const KNOWN_MEMBER =
  /\/(u\.(data|item|user)|(ratings|movies|users|genome-scores)\.(csv|dat)|(user_)?artists\.dat|(train|test|propensities|(item|user)_features)\.ascii)$/;

type Purpose = Exclude<Use, 'none'>;

/** Coat's propensities, and the test matrix in its folder, are never trained on. */
function purposeOf({ name, isMember }: Source, use: Use = 'training'): Purpose {
  if (use === 'test' || use === 'propensities') return use;
  if (name.endsWith('propensities.ascii')) return 'propensities';
  return isMember && name.endsWith('/test.ascii') ? 'test' : 'training';
}

/** All that some files hold. */
export class Files {
  readonly report = new ImportReport();
  readonly interactions = { training: new InteractionTables(), test: new InteractionTables() };
  /** Of the files with interactions. */
  readonly names = { training: [] as string[], test: [] as string[] };
  readonly features = { user: new FeatureTables(), item: new FeatureTables() };
  readonly propensities = new Propensities();
  readonly readings: string[] = [];
  private shape?: Shape;

  private constructor(private readonly options: FileOptions) {}

  static async read(sources: readonly DataFile[], options: FileOptions): Promise<Files> {
    const files = new Files(options);
    for (const given of (await withoutDeltaHistory(sources)).filter(({ use }) => use !== 'none')) {
      const all = await inFile(given.name, () => unpack(given));
      for (const one of knownAmong(all))
        await inFile(one.source.name, () => files.add(one, purposeOf(one.source, given.use)));
    }
    files.report.file = '';
    return files;
  }

  get warnings(): string[] {
    return this.report.oddities.map(describeOddity);
  }

  private async add({ source, kind }: Unpacked, purpose: Purpose): Promise<void> {
    const { report, options } = this;
    report.file = source.name;
    const decoded = kind === 'text' ? await withEncoding(source, options.encoding || undefined, report) : source;
    const lines = kind === 'text' ? await firstLines(decoded) : [];
    const mayBeMatrix = !options.columns || /\.ascii/i.test(source.name);
    const reading =
      mayBeMatrix && isMatrix(source.name, lines, purpose === 'propensities')
        ? await this.addMatrix(decoded, purpose)
        : await this.addTable(source.name, await rowsOf({ source: decoded, kind }, lines, report), purpose);
    if (reading) this.readings.push(`${source.name}: ${reading}`);
  }

  private async addTable(name: string, rows: Rows, purpose: Purpose): Promise<string | void> {
    if (rows.first[0]?.join() === 'tagId,tag') return this.report.note('lists of tag names, which are not needed', 0);
    const layout = layoutOf(rows.first, name, purpose === 'propensities' ? '' : this.options.columns);
    const { about, roles } = layout;
    if (purpose === 'propensities') {
      await readRows(rows, layout, this.propensities.readerFor(layout));
      return 'propensities';
    }
    if (about !== 'interactions') {
      await readRows(rows, layout, this.features[about].readerFor(layout, this.options.tagThreshold));
      return `${about} features`;
    }
    this.names[purpose].push(name);
    noteDoubts(layout, this.report);
    await readRows(rows, layout, this.interactions[purpose].readerFor(layout));
    const used = roles.map((role) => (['user', 'item', 'rating', 'time'].includes(role) ? role : 'skip'));
    return `${purpose === 'test' ? 'test data with ' : ''}${used.join(', ')}`;
  }

  private async addMatrix(source: Source, purpose: Purpose): Promise<string> {
    const about = /(user|item)[^/]*feat[^/]*$/i.exec(source.name)?.[1].toLowerCase() as 'user' | 'item' | undefined;
    if (about) {
      await forEachMatrixRow(source, (values, row) => this.features[about].addRow(values, row));
      return `a matrix of ${about} features, with a row for each ${about}, numbered from 0`;
    }
    const read =
      purpose !== 'propensities' && this.interactions[purpose].readerFor({ roles: ['user', 'item', 'rating'] });
    const shape = await forEachMatrixRow(source, (values, user) => {
      if (read) values.forEach((rating, item) => rating && read([user, item, rating].map(String)));
      else this.propensities.addRow(values, user);
    });
    const sizeOf = ({ rows, columns }: Shape): string => `${rows} users by ${columns} items`;
    if (sizeOf(shape) !== sizeOf((this.shape ??= shape))) {
      throw new InputError(
        `It is a matrix of ${sizeOf(shape)}, and the one before had ${sizeOf(this.shape)}. ` +
          'A matrix of features needs a name such as item_features.ascii.',
      );
    }
    if (purpose !== 'propensities') this.names[purpose].push(source.name);
    const what = { training: 'ratings', test: 'test ratings', propensities: 'propensities' }[purpose];
    return `a matrix of ${what}, ${sizeOf(shape)}, numbered from 0`;
  }
}

function knownAmong(all: Unpacked[]): Unpacked[] {
  const known = all.filter((one) => one.source.isMember && KNOWN_MEMBER.test(one.source.name));
  return known.length ? known : all;
}
