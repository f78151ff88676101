import { LIMITS } from '../../log/limits.ts';
import { InputError } from '../../util/errors.ts';
import { formatBytes, formatCount } from '../../util/text.ts';
import { concatenate, firstBytes, hasMagic, type Source } from './source.ts';

/** Deflate expands at most a thousandfold and Zstandard 32,768-fold, so no step makes more than 32 and 256 MB. */
const DEFLATE_STEP = 1 << 15;
const ZSTD_STEP = 1 << 13;

export function damaged(): InputError {
  return new InputError('The compressed data is damaged or cut short. Copy or download the file again.');
}

export function checkMemberCount(count: number): void {
  if (count > LIMITS.archiveMembers) {
    throw new InputError(`The archive goes past the limit of ${formatCount(LIMITS.archiveMembers)} files.`);
  }
}

interface Unpacker {
  push(bytes: Uint8Array, isLast: boolean): unknown;
}

/** Feeds an unpacker `step` bytes at a time, so that little of its output is held at once. */
async function* pump(
  packed: AsyncIterable<Uint8Array>,
  step: number,
  create: (onData: (bytes: Uint8Array) => void) => Unpacker,
): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let size = 0;
  const unpacker = create((bytes) => {
    size += bytes.length;
    if (bytes.length) ready.push(bytes);
  });
  const push = (bytes: Uint8Array, isLast: boolean): Uint8Array[] => {
    try {
      unpacker.push(bytes, isLast);
    } catch {
      throw damaged();
    }
    if (size > LIMITS.unpacked) throw new InputError(`It unpacks past the limit of ${formatBytes(LIMITS.unpacked)}.`);
    return ready.splice(0);
  };
  for await (const chunk of packed) {
    for (let at = 0; at < chunk.length; at += step) yield* push(chunk.subarray(at, at + step), false);
  }
  yield* push(new Uint8Array(0), true);
}

/** Unpacks gzip or, given the CRC-32 of its content, a raw deflate stream. */
export async function* inflate(packed: AsyncIterable<Uint8Array>, checksum?: number): AsyncGenerator<Uint8Array> {
  const { Gunzip, Inflate } = await import('fflate');
  let crc = 0;
  let trailer: Uint8Array = new Uint8Array(8);
  async function* watched(): AsyncGenerator<Uint8Array> {
    for await (const chunk of packed) {
      trailer = concatenate([trailer, chunk.subarray(-8)]).slice(-8);
      yield chunk;
    }
  }
  yield* pump(watched(), DEFLATE_STEP, (onData) => {
    const sum = (bytes: Uint8Array): void => {
      crc = crc32(bytes, crc);
      onData(bytes);
    };
    return checksum === undefined ? Object.assign(new Gunzip(sum), { onmember: () => (crc = 0) }) : new Inflate(sum);
  });
  // fflate checks no sums. A gzip file ends with that of its last member.
  if (crc !== (checksum ?? new DataView(trailer.buffer).getUint32(0, true))) throw damaged();
}

async function* unzstd(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { Decompress } = await import('fzstd');
  yield* pump(packed, ZSTD_STEP, (onData) => new Decompress(onData));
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
