import { checkMemberCount, damaged, seekable } from './compression.ts';
import { partOf, type Source } from './source.ts';

const BLOCK = 512;
const LONGEST_HEADER = 1 << 20;

/** The plain files of a tar archive: ustar, with the long names and sizes of pax and GNU. */
export async function tarMembers(archive: Source): Promise<Source[]> {
  const tar = await seekable(archive);
  const read = async (at: number, length: number): Promise<Uint8Array> =>
    new Uint8Array(await tar.slice(at, at + Math.min(length, LONGEST_HEADER)));
  const members: Source[] = [];
  let extended: { path?: string; size?: string } = {};
  for (let at = 0; ;) {
    const header = await read(at, BLOCK);
    if (header.length < BLOCK) throw damaged();
    if (header.every((byte) => !byte)) return members;
    const field = (from: number, length: number): string => textOf(header.subarray(from, from + length));
    // The checksum counts its own field as spaces.
    const checksum = header.reduce((sum, byte, place) => sum + (place >= 148 && place < 156 ? 32 : byte), 0);
    const type = field(156, 1);
    const isFile = /^[07]?$/.test(type);
    const ownSize =
      header[124] & 0x80 ? header.subarray(125, 136).reduce((a, b) => 256 * a + b, 0) : parseInt(field(124, 12), 8);
    const size = isFile && extended.size ? Number(extended.size) : ownSize;
    const start = at + BLOCK;
    if (checksum !== parseInt(field(148, 8), 8) || !(size >= 0 && start + size <= tar.size)) throw damaged();

    if (type === 'L') extended.path = textOf(await read(start, size));
    else if (type === 'x') {
      const records = textOf(await read(start, size)).matchAll(/^\d+ (path|size)=(.*)$/gm);
      extended = Object.fromEntries([...records].map(([, key, value]) => [key, value]));
    } else {
      const folder = field(257, 6) === 'ustar' && field(345, 155);
      const name = extended.path ?? (folder ? `${folder}/` : '') + field(0, 100);
      if (isFile) checkMemberCount(members.push(partOf(tar, name.replace(/^\.\//, ''), start, start + size)));
      extended = {};
    }
    at = start + BLOCK * Math.ceil(size / BLOCK);
  }
}

function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).split('\0', 1)[0];
}
