import { changed, Frame } from '../kernels/frame.ts';
import { mix } from '../util/random.ts';

const CHUNK_BYTES = 1 << 21;

/** 64 bits that tell contents apart. It is no defence against forgery; the browser's own hashes need HTTPS. */
class Digest {
  private readonly halves = Int32Array.of(1, 2);

  /** All but the last bytes must come in multiples of four. */
  add(bytes: Uint8Array): this {
    const { halves } = this;
    const frame = new Frame();
    const words = frame.write(frame.zeros(bytes.length + 3), bytes);
    frame.run('digest', Math.ceil(bytes.length / 4), words, changed(halves));
    halves[1] = mix(halves[1], bytes.length);
    return this;
  }

  toString(): string {
    return [this.halves[1], this.halves[0]].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
  }
}

export function digestOfText(text: string): string {
  return String(new Digest().add(new TextEncoder().encode(text)));
}

const digests = new WeakMap<File, Promise<string>>();

async function readDigest(file: File): Promise<string> {
  const digest = new Digest();
  for (let at = 0; at < file.size; at += CHUNK_BYTES)
    digest.add(new Uint8Array(await file.slice(at, at + CHUNK_BYTES).arrayBuffer()));
  return String(digest);
}

function digestOf(file: File): Promise<string> {
  if (!digests.has(file)) digests.set(file, readDigest(file));
  return digests.get(file)!;
}

/** Stands for a file among plain data. */
interface FileName {
  name: string;
  /** Its digest. */
  storedFile: string;
}

/** A copy of plain data, with some of its objects replaced. */
async function replaced(data: unknown, replace: (value: object) => Promise<unknown> | undefined): Promise<unknown> {
  if (typeof data !== 'object' || !data) return data;
  const own = replace(data);
  if (own) return own;
  const entries: [string, unknown][] = [];
  for (const [key, value] of Object.entries(data)) entries.push([key, await replaced(value, replace)]);
  return Array.isArray(data) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/** Plain data with the name and digest of each file in its place, and those files by digest. */
export async function packed(contents: unknown): Promise<{ data: unknown; files: Map<string, File> }> {
  const files = new Map<string, File>();
  const pack = async (file: File): Promise<FileName> => {
    const digest = await digestOf(file);
    files.set(digest, file);
    return { name: file.name, storedFile: digest };
  };
  return { data: await replaced(contents, (value) => (value instanceof File ? pack(value) : undefined)), files };
}

export function unpacked(data: unknown, read: (digest: string) => Promise<Blob>): Promise<unknown> {
  const unpack = async ({ name, storedFile }: FileName): Promise<File> => {
    const file = new File([await read(storedFile)], name);
    digests.set(file, Promise.resolve(storedFile));
    return file;
  };
  return replaced(data, (value) => ('storedFile' in value ? unpack(value as FileName) : undefined));
}

/**
 * Names work by its content, as in `9f3c01d2e4a7-51b0c2aa`: first the bytes of its data, whatever the files are called,
 * then each of the further parts, such as how the data is read.
 */
export async function identityOf(data: readonly File[], ...parts: unknown[]): Promise<string> {
  const ids = [digestOfText((await Promise.all(data.map(digestOf))).sort().join()).slice(0, 12)];
  for (const part of parts) ids.push(digestOfText(JSON.stringify((await packed(part)).data)).slice(0, 8));
  return ids.join('-');
}

export function dataIdOf(identity: string): string {
  return identity.split('-')[0];
}
