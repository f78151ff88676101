import { LIMITS } from '../../log/limits.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { checkMemberCount, crc32, damaged, inflate, seekable, streamedSource } from './compression.ts';
import { partOf, type Source } from './source.ts';

const IN_ZIP64 = 0xffffffff;
const [END, END64_LOCATOR, ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];

/**
 * The files of a zip archive, each streamed on demand. fflate lists an archive only if all of it is in memory,
 * so the directory (APPNOTE.TXT, section 4.3) is read here.
 */
export async function zipMembers(archive: Source): Promise<Source[]> {
  const zip = await seekable(archive);
  const view = async (start: number, length: number): Promise<DataView> =>
    new DataView(await zip.slice(Math.min(zip.size, start), Math.min(zip.size, start + length)));
  const long = (data: DataView, at: number): number => Number(data.getBigUint64(at, true));
  try {
    const tail = await view(Math.max(0, zip.size - 66_000), 66_000);
    let end = tail.byteLength - 22;
    while (tail.getUint32(end, true) !== END) end--;
    let count = tail.getUint16(end + 10, true);
    let [length, start] = [12, 16].map((at) => tail.getUint32(end + at, true));
    if (end >= 20 && tail.getUint32(end - 20, true) === END64_LOCATOR) {
      const end64 = await view(long(tail, end - 12), 56);
      [count, length, start] = [32, 40, 48].map((at) => long(end64, at));
    }
    checkMemberCount(count);
    const directory = await view(start, Math.min(length, LIMITS.inMemory));
    const members: Source[] = [];
    for (let at = 0; members.length < count;) {
      if (directory.getUint32(at, true) !== ENTRY) throw damaged();
      const [flags, method, nameLength, extraLength, commentLength] = [8, 10, 28, 30, 32].map((field) =>
        directory.getUint16(at + field, true),
      );
      // Some tools on Windows write backslashes between folders.
      const name = new TextDecoder()
        .decode(new Uint8Array(directory.buffer, at + 46, nameLength))
        .replaceAll('\\', '/');
      const checksum = directory.getUint32(at + 16, true);
      let extra = at + 46 + nameLength;
      const [, packedSize, offset] = [24, 20, 42].map((field) => {
        const value = directory.getUint32(at + field, true);
        if (value !== IN_ZIP64) return value;
        if (extra === at + 46 + nameLength) {
          while (directory.getUint16(extra, true) !== 1) extra += 4 + directory.getUint16(extra + 2, true);
          extra += 4;
        }
        return long(directory, (extra += 8) - 8);
      });
      if (flags & 1) throw new InputError(`${quoted(name)} in the archive has a password. Unpack it first.`);
      if (method !== 0 && method !== 8) throw new InputError(`${quoted(name)} is not deflated. Unpack it first.`);
      if (offset + 30 + packedSize > zip.size) throw damaged();
      const packed = (): AsyncIterable<Uint8Array> => memberBytes(zip, offset, packedSize);
      members.push(streamedSource({ ...zip, name }, () => (method ? inflate : checked)(packed(), checksum)));
      at += 46 + nameLength + extraLength + commentLength;
    }
    return members;
  } catch (error) {
    throw error instanceof RangeError ? damaged() : error;
  }
}

async function* memberBytes(zip: Source, offset: number, size: number): AsyncGenerator<Uint8Array> {
  const header = new DataView(await zip.slice(offset, offset + 30));
  const start = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  yield* partOf(zip, zip.name, start, start + size).stream();
}

async function* checked(stored: AsyncIterable<Uint8Array>, checksum: number): AsyncGenerator<Uint8Array> {
  let crc = 0;
  for await (const bytes of stored) {
    crc = crc32(bytes, crc);
    yield bytes;
  }
  if (crc !== checksum) throw damaged();
}
