import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { joined, type Export } from '../formats/write/export.ts';
import { InputError, messageOf } from '../util/errors.ts';
import { warn, writeOut } from './terminal.ts';

/** Writes beside the file first, so that a failure leaves what was there. */
export async function writeFileWhole(path: string, chunks: Iterable<string>): Promise<void> {
  const isSpecial = (await stat(path).catch(() => null))?.isFile() === false;
  const partial = isSpecial ? path : `${path}.${process.pid}.part`;
  try {
    await pipeline(joined(chunks), createWriteStream(partial));
    if (!isSpecial) await rename(partial, path);
  } catch (error) {
    if (!isSpecial) await rm(partial, { force: true });
    throw new InputError(`Cannot write ${path}: ${messageOf(error).replace(partial, path)}`);
  }
}

/** To a file, or without one to standard output. */
export async function deliver({ chunks, warnings }: Export, path?: string): Promise<void> {
  await (path ? writeFileWhole(path, chunks) : writeOut(joined(chunks)));
  warnings().forEach((warning) => warn(warning));
}
