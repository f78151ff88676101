import type { FormatId } from '../options.ts';
import type { Reading } from '../reading.ts';
import type { Opened } from '../tables/open.ts';

/** A format with nothing to map, which writes to the builder itself. */
export interface Reader {
  id: FormatId;
  /** Whether the top of a file is in this format. */
  detect(file: Opened): boolean;
  /** Reads files that belong together: a session may begin in one and go on in the next. */
  read(files: EachFile, reading: Reading): Promise<void>;
}

/** Visits files in turn. The report and any error name the one being visited. */
export type EachFile = (visit: (file: Opened) => Promise<void>) => Promise<void>;
