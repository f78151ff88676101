/** Bytes with a name, that can be read more than once: a dropped file, a file on disk or a member of an archive. */
export interface Source {
  name: string;
  size: number;
  stream(): AsyncIterable<Uint8Array>;
  /** For formats that are read from the end, such as Parquet and zip. */
  slice(start: number, end: number): Promise<ArrayBuffer>;
  /** For text without a byte-order mark. By default UTF-8, and Windows-1252 for lines that are no UTF-8. */
  encoding?: string;
  onLegacyLine?(line: number, text: string): void;
  /** It came in a folder or an archive, so it is passed over if it is no log. */
  isMember?: boolean;
  /** For a preview: about this many bytes of its content are read. */
  headBytes?: number;
}

const CHUNK = 1 << 20;

export function blobSource(blob: Blob, name = (blob as File).name ?? 'data', chunkSize = CHUNK): Source {
  const slice = (start: number, end: number): Promise<ArrayBuffer> => blob.slice(start, end).arrayBuffer();
  return {
    name,
    size: blob.size,
    slice,
    async *stream() {
      // The browser fetches the next chunk while this one is parsed.
      let next = slice(0, chunkSize);
      for (let at = chunkSize; at < blob.size + chunkSize; at += chunkSize) {
        const bytes = await next;
        next = slice(at, at + chunkSize);
        // If reading stops here, nobody awaits it.
        next.catch(() => undefined);
        yield new Uint8Array(bytes);
      }
    },
  };
}

/** The bytes from `start` up to `end` of a source whose size is known. */
export function partOf(source: Source, name: string, start: number, end: number): Source {
  const slice = (from: number, to: number): Promise<ArrayBuffer> =>
    source.slice(Math.min(start + from, end), Math.min(start + to, end));
  return {
    ...source,
    name,
    size: end - start,
    slice,
    async *stream() {
      for (let at = 0; at < end - start; at += CHUNK / 4) yield new Uint8Array(await slice(at, at + CHUNK / 4));
    },
  };
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const whole = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** The first `length` bytes, or all if there are fewer. */
export async function firstBytes(source: Source, length: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let read = 0;
  for await (const chunk of source.stream()) {
    chunks.push(chunk);
    if ((read += chunk.length) >= length) break;
  }
  return concatenate(chunks).subarray(0, length);
}

/** Whether the bytes at `at` are the character codes of `magic`. */
export function hasMagic(bytes: Uint8Array, magic: string, at = 0): boolean {
  return [...magic].every((character, i) => bytes[at + i] === character.charCodeAt(0));
}

/** The same sources, which now tell what share of all their bytes has been read. */
export function withProgress(sources: readonly Source[], onProgress: (share: number) => void): Source[] {
  const total = sources.reduce((bytes, { size }) => bytes + size, 0);
  let done = 0;
  let told = 0;
  return sources.map((source) => {
    let reached = 0;
    let sliced = 0;
    const reach = (bytes: number): void => {
      const gain = Math.max(0, Math.min(bytes, source.size) - reached);
      reached += gain;
      done += gain;
      if (done - told > total / 200) onProgress((told = done) / total);
    };
    return {
      ...source,
      async *stream() {
        let streamed = 0;
        for await (const chunk of source.stream()) {
          yield chunk;
          reach((streamed += chunk.length));
        }
      },
      slice(start, end) {
        reach((sliced += end - start));
        return source.slice(start, end);
      },
    };
  });
}
