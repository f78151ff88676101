import type { ImportReport } from '../log/report.ts';
import { withEncoding } from './bytes/code-page.ts';
import type { Source } from './bytes/source.ts';
import { unpack } from './bytes/unpack.ts';
import { about } from './reading.ts';
import { open, type Opened } from './tables/open.ts';

/** Unpacks and decodes files that are no click log, such as rankings. */
export async function openAll(sources: Source[], report: ImportReport, encoding?: string): Promise<Opened[]> {
  const files: Opened[] = [];
  for (const given of sources) {
    await about(given.name, report, async () => {
      for (const file of await unpack(given)) {
        const source = file.kind === 'text' ? await withEncoding(file.source, encoding, report) : file.source;
        files.push(await open({ ...file, source }));
      }
    });
  }
  return files;
}
