import type { ImportReport } from '../log/report.ts';
import { InputError } from '../util/errors.ts';
import { withEncoding } from './bytes/code-page.ts';
import { withoutDeltaHistory } from './bytes/delta.ts';
import type { Source } from './bytes/source.ts';
import { isClutter, unpack, type Unpacked } from './bytes/unpack.ts';
import { clicksAloneInRequests, isAccessLog } from './clicks-alone.ts';
import { clickmodels } from './fixed/clickmodels.ts';
import { pyClickModels } from './fixed/pyclickmodels.ts';
import type { Reader } from './fixed/reader.ts';
import { yandexPersonalized, yandexRelevance } from './fixed/yandex.ts';
import { labelColumns, type Labels } from './mapping/labels.ts';
import { titleColumns, type Titles } from './mapping/titles.ts';
import { vendorOf } from './mapping/vendors.ts';
import type { ReadOptions } from './options.ts';
import { about } from './reading.ts';
import { rolesNamedIn } from './tables/names.ts';
import { EmptyFile, NoLog, open, tableOf, type Opened } from './tables/open.ts';
import { withPartitions } from './tables/partitions.ts';
import type { Table } from './tables/table.ts';

/** In the order in which they are tried. */
const READERS: Reader[] = [pyClickModels, clickmodels, yandexPersonalized, yandexRelevance];

const KNOWN =
  'Click Lab reads tables of results, searches, clicks, events or totals, clickmodels TSV, Yandex logs, ' +
  'and exports of OpenSearch UBI, GA4, Algolia, Elastic, Metarank or pyClickModels.';

/** Some files by what they hold. */
export interface Detected {
  fixed: Map<Reader, Opened[]>;
  tables: Table[];
  labels: Labels[];
  titles: Titles[];
}

/** 'either' is for one of several files, which may be the labels or titles of the others. */
type Expected = 'log' | 'either' | 'labels' | 'titles';

/** Looks at the top of every file before any is read, so that a wrong one is refused at once. */
export async function detectAll(
  sources: Source[],
  expects: Exclude<Expected, 'either'>,
  options: ReadOptions,
  report: ImportReport,
): Promise<Detected> {
  const files: Unpacked[] = [];
  const data = await withoutDeltaHistory(sources.filter(({ name }) => !isClutter(name)));
  for (const source of data.length ? data : sources)
    files.push(...(await about(source.name, report, () => unpack(source))));
  const detected: Detected = { fixed: new Map(), tables: [], labels: [], titles: [] };
  const passedOver: unknown[] = [];
  for (const file of files) {
    try {
      await about(file.source.name, report, async () => {
        const source = file.kind === 'text' ? await withEncoding(file.source, options.encoding, report) : file.source;
        await detect(
          await open({ ...file, source }),
          files.length > 1 && expects === 'log' ? 'either' : expects,
          options,
          detected,
        );
      });
    } catch (error) {
      if (!(error instanceof EmptyFile || (error instanceof NoLog && file.source.isMember))) throw error;
      if (passedOver.push(error) === files.length) throw passedOver[0];
      report.note(error instanceof EmptyFile ? 'empty files, left out' : 'files that are no log, left out', 0);
    }
  }
  return detected;
}

/** Tells a file's format from its content, and adds it to those detected. */
async function detect(
  file: Opened,
  expects: Expected,
  options: ReadOptions,
  { fixed, tables, labels, titles }: Detected,
): Promise<void> {
  if (expects === 'titles') {
    // Titles are often full of bars and commas, which mislead the guess of the delimiter.
    const cuts = await Promise.all([undefined, ',', '\t', ';'].map((delimiter) => tableOf(file, { delimiter })));
    const usable = cuts.filter((cut) => cut.sample.length && titleColumns(cut, true));
    const table = usable.find((cut) => titleColumns(cut, false)) ?? usable[0];
    if (table) return void titles.push({ table, columns: titleColumns(table, true)! });
    throw new InputError('It is no table of titles. Give two columns, or name two of them id and title.');
  }
  const chosen = READERS.find(({ id }) => id === options.format);
  const mayBeFixed = file.kind === 'text' && expects !== 'labels' && (chosen || !options.format);
  const reader = mayBeFixed && (chosen ?? READERS.find((one) => one.detect(file)));
  const addFixed = (own: Reader): void => void fixed.set(own, [...(fixed.get(own) ?? []), file]);
  if (reader && (!chosen || expects === 'log' || reader.detect(file))) return addFixed(reader);

  if (expects !== 'labels' && !options.format && isAccessLog(file)) throw await clicksAloneInRequests(file);

  const before = tables.at(-1)?.header ?? [];
  const isMapped = Object.keys(options.columns ?? {}).length > 0;
  let table: Table | undefined;
  if (expects !== 'log' || !isMapped) {
    table = await tableOf(file, {}).catch(() => undefined);
    // A later part of a split file has no header of its own.
    const continues = !table?.hasHeader && table?.header.length === before.length && expects !== 'labels';
    const isExpected = expects === 'labels' || (expects === 'either' && !table?.hasHeader && !isMapped);
    const columns = table && !continues && !vendorOf(table) && labelColumns(table, isExpected);
    if (columns) return void labels.push({ table: table!, columns });
    const titled = table && expects !== 'labels' && !reader && titleColumns(table, false);
    if (titled) return void titles.push({ table: table!, columns: titled });
    if (expects === 'labels')
      throw new InputError('It is neither TREC qrels nor a table of query, document and grade.');
    if (options.delimiter !== undefined || options.header !== undefined || options.sheet) table = undefined;
  }
  if (reader) return addFixed(reader);

  table ??= await tableOf(file, options);
  const hasRows = table.sample.length > 0 || file.lines.filter((line) => line.trim()).length >= 2;
  if (!hasRows && (file.kind === 'parquet' || (table.hasHeader && table.header.length >= 2 && !isProse(file, table)))) {
    throw new EmptyFile('It has no rows.');
  }
  if (table.header.length < 2 || (!table.sample.length && !table.hasHeader) || isProse(file, table)) {
    throw new NoLog(`It is no click log in a known format. ${KNOWN}`);
  }
  if (!table.hasHeader && table.header.length === before.length) table.header = before;
  tables.push(withPartitions(table));
}

/** Sentences fall into cells too, but into no even number of them, and none is a number. */
function isProse({ lines, records }: Opened, { sample, header }: Table): boolean {
  if (records.length || !lines.length || rolesNamedIn(header) >= 2) return false;
  const filled = lines.filter((line) => line.trim()).length;
  return (
    sample.length < filled / 3 || !sample.some((row) => row.some((cell) => /\d|true|false|yes|no$/i.test(String(cell))))
  );
}
