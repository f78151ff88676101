import { LIMITS } from '../../log/limits.ts';
import { InputError } from '../../util/errors.ts';
import { formatBytes, formatCount } from '../../util/text.ts';
import { concatenate, firstBytes, hasMagic, type Source } from './source.ts';

/** Deflate expands at most a thousandfold, so no step makes more than 32 MB. */
const DEFLATE_STEP = 1 << 15;
/** The most zeros that a gzip member can end with: those of its trailer, and of an empty last block. */
const OWN_ZEROS = 16;

export function damaged(): InputError {
  return new InputError('The compressed data is damaged or cut short. Copy or download the file again.');
}

export function checkMemberCount(count: number): void {
  if (count > LIMITS.archiveMembers) {
    throw new InputError(`The archive goes past the limit of ${formatCount(LIMITS.archiveMembers)} files.`);
  }
}

/** Feeds an unpacker, which yields its output in small pieces, so that little of it is held at once. */
async function* pump(
  packed: AsyncIterable<Uint8Array>,
  unpack: (bytes: Uint8Array, isLast: boolean) => Iterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  function* push(bytes: Uint8Array, isLast: boolean): Generator<Uint8Array> {
    try {
      for (const piece of unpack(bytes, isLast)) {
        if ((size += piece.length) > LIMITS.unpacked)
          throw new InputError(`It unpacks past the limit of ${formatBytes(LIMITS.unpacked)}.`);
        if (piece.length) yield piece;
      }
    } catch (error) {
      throw error instanceof InputError ? error : damaged();
    }
  }
  for await (const chunk of packed) yield* push(chunk, false);
  yield* push(new Uint8Array(0), true);
}

/** Unpacks gzip or, given the CRC-32 of its content, a raw deflate stream. */
export async function* inflate(packed: AsyncIterable<Uint8Array>, checksum?: number): AsyncGenerator<Uint8Array> {
  const { Gunzip, Inflate } = await import('fflate');
  const ready: Uint8Array[] = [];
  let [crc, size] = [0, 0];
  let tail: Uint8Array = new Uint8Array(8);
  const onData = (bytes: Uint8Array): void => {
    crc = crc32(bytes, crc);
    size += bytes.length;
    ready.push(bytes);
  };
  // fflate checks no sums. A gzip file ends with that of its last member, and with that member's size.
  const isWhole = (): boolean => {
    const trailer = new DataView(tail.buffer);
    if (checksum !== undefined) return crc === checksum;
    return crc === trailer.getUint32(0, true) && size >>> 0 === trailer.getUint32(4, true);
  };
  const isGzip = checksum === undefined;
  const inflater = isGzip
    ? Object.assign(new Gunzip(onData), { onmember: () => (crc = size = 0) })
    : new Inflate(onData);
  yield* pump(isGzip ? unpadded(packed, isWhole) : packed, function* (bytes, isLast) {
    tail = concatenate([tail, bytes.subarray(-8)]).slice(-8);
    for (let at = 0; at < bytes.length || (isLast && !at); at += DEFLATE_STEP) {
      inflater.push(bytes.subarray(at, at + DEFLATE_STEP), isLast);
      yield* ready.splice(0);
    }
  });
  if (!isWhole()) throw damaged();
}

/** Tapes and block stores fill a file up with zeros. Of those at the end, only as many pass as make it whole. */
async function* unpadded(packed: AsyncIterable<Uint8Array>, isWhole: () => boolean): AsyncGenerator<Uint8Array> {
  let zeros = 0;
  for await (const chunk of packed) {
    const end = chunk.findLastIndex(Boolean) + 1;
    if (end) yield* [new Uint8Array(zeros), chunk.subarray(0, end)];
    zeros = (end ? 0 : zeros) + chunk.length - end;
  }
  for (let left = Math.min(zeros, OWN_ZEROS); left && !isWhole(); left--) yield new Uint8Array(1);
}

async function* unzstd(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { loadZstd, Unzstd } = await import('./zstd.ts');
  const stream = new Unzstd(await loadZstd());
  try {
    yield* pump(packed, (bytes, isLast) => stream.push(bytes, isLast));
  } finally {
    stream.close();
  }
}

/** A source that can only be streamed. It is held in memory if a format needs slices of it. */
export function streamedSource(source: Source, stream: () => AsyncIterable<Uint8Array>): Source {
  const streamed: Source = {
    ...source,
    size: NaN,
    stream,
    slice: async (start, end) => (await seekable(streamed)).slice(start, end),
  };
  return streamed;
}

/** The source itself if its size is known, else a copy in memory. */
export async function seekable(source: Source): Promise<Source> {
  if (source.size >= 0) return source;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of source.stream()) {
    if ((size += chunk.length) > LIMITS.inMemory) {
      throw new InputError(`It unpacks past the limit of ${formatBytes(LIMITS.inMemory)} in memory. Unpack it first.`);
    }
    chunks.push(chunk);
  }
  const bytes = concatenate(chunks);
  return { ...source, size, slice: async (start, end) => new Uint8Array(bytes.subarray(start, end)).buffer };
}

/** The content of gzip or Zstandard, or else the source itself. */
export async function decompressed(source: Source): Promise<Source> {
  const head = await firstBytes(source, 4);
  if (hasMagic(head, '\x1f\x8b')) return streamedSource(source, () => inflate(source.stream()));
  // pzstd starts with a frame that is to be skipped.
  const isZstd = hasMagic(head, '\x28\xb5\x2f\xfd') || hasMagic(head, '\x50\x2a\x4d\x18');
  return isZstd ? streamedSource(source, () => unzstd(source.stream())) : source;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function crc32(bytes: Uint8Array, before: number): number {
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
