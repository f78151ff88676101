import { InputError } from '../../util/errors.ts';
import { zipMembers } from './zip.ts';
import { gunzipped } from './compression.ts';
import { firstBytes, hasMagic, type Source } from './source.ts';

export interface Unpacked {
  source: Source;
  kind: 'text' | 'parquet' | 'xlsx';
  isMember: boolean;
}

const UNPACK = 'Unpack it first; gzip and zip are read as they are.';
const UNREAD: [magic: string, at: number, message: string][] = [
  ['ustar', 257, `It is a tar archive. ${UNPACK}`],
  ['1AY&SY', 4, `It is compressed with bzip2. ${UNPACK}`],
  ['\xfd7zXZ', 0, `It is compressed with xz. ${UNPACK}`],
  ['\x28\xb5\x2f\xfd', 0, `It is compressed with Zstandard. ${UNPACK}`],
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
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.[^./]|_SUCCESS$|_(common_)?metadata$|Thumbs\.db$)/;
const NESTING = 2;

/** The files inside gzip and zip, or the file itself, each with the kind that its first bytes give. */
export async function unpack(packed: Source, depth = 0): Promise<Unpacked[]> {
  const source = await gunzipped(packed);
  const head = await firstBytes(source, 512);
  const unread = UNREAD.find(([magic, at]) => hasMagic(head, magic, at));
  if (unread) throw new InputError(unread[2]);
  const isMember = depth > 0;
  if (!hasMagic(head, 'PK\x03\x04') && !hasMagic(head, 'PK\x05\x06')) {
    return [{ source, kind: hasMagic(head, 'PAR1') ? 'parquet' : 'text', isMember }];
  }
  const members = await zipMembers(source);
  if (members.some(({ name }) => name === 'xl/workbook.xml')) return [{ source, kind: 'xlsx', isMember }];
  if (depth === NESTING) throw new InputError(`Archives are nested past the limit of ${NESTING}. Unpack them first.`);
  const files: Unpacked[] = [];
  const data = members.filter(({ name }) => !CLUTTER.test(name));
  for (const member of data.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))) {
    files.push(...(await unpack({ ...member, name: `${source.name}/${member.name}` }, depth + 1)));
  }
  if (!files.length) throw new InputError('The archive is empty.');
  return files;
}
