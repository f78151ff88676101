import { LIMITS } from '../../log/limits.ts';
import { InputError } from '../../util/errors.ts';
import { formatBytes } from '../../util/text.ts';
import { concatenate, firstBytes, hasMagic, type Source } from './source.ts';

/** Deflate expands at most a thousandfold, so no step makes more than 32 MB. */
const STEP = 1 << 15;

export function damaged(): InputError {
  return new InputError('The compressed data is damaged or cut short. Copy or download the file again.');
}

/** Unpacks gzip or, given the CRC-32 of its content, a raw deflate stream. */
export async function* inflate(packed: AsyncIterable<Uint8Array>, checksum?: number): AsyncGenerator<Uint8Array> {
  const { Gunzip, Inflate } = await import('fflate');
  const ready: Uint8Array[] = [];
  let crc = 0;
  let size = 0;
  const onData = (bytes: Uint8Array): void => {
    crc = crc32(bytes, crc);
    size += bytes.length;
    if (bytes.length) ready.push(bytes);
  };
  const stream = checksum === undefined ? new Gunzip(onData) : new Inflate(onData);
  if (stream instanceof Gunzip) stream.onmember = () => (crc = 0);
  const push = (bytes: Uint8Array, isLast: boolean): Uint8Array[] => {
    try {
      stream.push(bytes, isLast);
    } catch {
      throw damaged();
    }
    if (size > LIMITS.unpacked) throw new InputError(`It unpacks past the limit of ${formatBytes(LIMITS.unpacked)}.`);
    return ready.splice(0);
  };
  let trailer: Uint8Array = new Uint8Array(8);
  for await (const chunk of packed) {
    for (let at = 0; at < chunk.length; at += STEP) yield* push(chunk.subarray(at, at + STEP), false);
    trailer = concatenate([trailer, chunk.subarray(-8)]).slice(-8);
  }
  yield* push(new Uint8Array(0), true);
  // fflate checks no sums. A gzip file ends with that of its last member.
  if (crc !== (checksum ?? new DataView(trailer.buffer).getUint32(0, true))) throw damaged();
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

export async function gunzipped(source: Source): Promise<Source> {
  const isGzip = hasMagic(await firstBytes(source, 2), '\x1f\x8b');
  return isGzip ? streamedSource(source, () => inflate(source.stream())) : source;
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
