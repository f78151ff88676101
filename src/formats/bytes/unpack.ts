import { InputError } from '../../util/errors.ts';
import { decompressed } from './compression.ts';
import { withoutDeltaHistory } from './delta.ts';
import { firstBytes, hasMagic, type Source } from './source.ts';
import { tarMembers } from './tar.ts';
import { zipMembers } from './zip.ts';

export interface Unpacked {
  source: Source;
  kind: 'text' | 'parquet' | 'xlsx';
}

const UNPACK = 'Unpack it first; gzip, Zstandard, zip and tar are read as they are.';
const UNREAD: [magic: string, at: number, message: string][] = [
  ['1AY&SY', 4, `It is compressed with bzip2. ${UNPACK}`],
  ['\xfd7zXZ', 0, `It is compressed with xz. ${UNPACK}`],
  ['7z\xbc\xaf', 0, `It is a 7z archive. ${UNPACK}`],
  ['Rar!\x1a', 0, `It is a RAR archive. ${UNPACK}`],
  ['\xd0\xcf\x11\xe0', 0, 'It is an old Office file, or has a password. Save it as xlsx or CSV.'],
  ['mimetypeapplication/vnd.oasis', 30, 'It is an OpenDocument file. Save it as xlsx or CSV.'],
  ['ARROW1', 0, 'It is an Arrow file. Export it as Parquet.'],
  ['Obj\x01', 0, 'It is an Avro file. Export it as Parquet.'],
  ['SQLite format', 0, 'It is a database. Export the table as CSV or Parquet.'],
  ['%PDF-', 0, 'It is a PDF document, and no click log.'],
];

/** Folders, and what macOS, Windows and Spark leave beside the data. */
const CLUTTER =
  /\/$|(^|\/)(__MACOSX\/|_temporary\/|\.[^./]|_SUCCESS$|_(common_)?metadata$|_(started|committed)_\w+$|Thumbs\.db$)/;
const NESTING = 2;

export function isClutter(name: string): boolean {
  return CLUTTER.test(name);
}

/** The files of a folder or an archive that may hold data, in the order of their names. */
export function dataAmong<File extends { name: string }>(files: File[]): File[] {
  return files
    .filter(({ name }) => !isClutter(name))
    .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

/** The files inside an archive, or the file itself, each with the kind that its first bytes give. */
export async function unpack(packed: Source, depth = 0): Promise<Unpacked[]> {
  const source = await decompressed(packed);
  const head = await firstBytes(source, 512);
  const unread = UNREAD.find(([magic, at]) => hasMagic(head, magic, at));
  if (unread) throw new InputError(unread[2]);
  const isTar = hasMagic(head, 'ustar\0', 257) || hasMagic(head, 'ustar  \0', 257);
  if (!isTar && !hasMagic(head, 'PK\x03\x04') && !hasMagic(head, 'PK\x05\x06')) {
    return [{ source, kind: hasMagic(head, 'PAR1') ? 'parquet' : 'text' }];
  }
  const members = await (isTar ? tarMembers : zipMembers)(source);
  if (members.some(({ name }) => name === 'xl/workbook.xml')) return [{ source, kind: 'xlsx' }];
  if (depth === NESTING) throw new InputError(`Archives are nested past the limit of ${NESTING}. Unpack them first.`);
  const files: Unpacked[] = [];
  for (const member of await withoutDeltaHistory(dataAmong(members))) {
    files.push(...(await unpack({ ...member, name: `${source.name}/${member.name}`, isMember: true }, depth + 1)));
  }
  if (!files.length) throw new InputError('The archive is empty.');
  return files;
}
