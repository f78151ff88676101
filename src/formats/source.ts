/** Bytes with a name, that can be read more than once: a dropped file, a file on disk or a member of an archive. */
export interface Source {
  name: string;
  size: number;
  stream(): AsyncIterable<Uint8Array>;
  /** For formats that are read from the end, such as Parquet and zip. */
  slice(start: number, end: number): Promise<ArrayBuffer>;
}

const CHUNK = 1 << 20;

export function blobSource(blob: Blob, name = (blob as File).name ?? 'data', chunkSize = CHUNK): Source {
  const slice = (start: number, end: number): Promise<ArrayBuffer> => blob.slice(start, end).arrayBuffer();
  return {
    name,
    size: blob.size,
    slice,
    async *stream() {
      for (let at = 0; at < blob.size; at += chunkSize) yield new Uint8Array(await slice(at, at + chunkSize));
    },
  };
}
