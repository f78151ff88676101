import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { joined, partsOf, type Export } from '../formats/write/export.ts';
import { InputError, messageOf } from '../util/errors.ts';
import type { Arguments } from './command.ts';
import { warnOnce, writeOut } from './terminal.ts';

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
export async function deliver(written: Omit<Export, 'name'>, path?: string): Promise<void> {
  if (written.beside && !path)
    throw new InputError('This format comes as several files. Name the first with --output.');
  if (path) for (const [name, chunks] of partsOf(written, path)) await writeFileWhole(name, chunks);
  else await writeOut(joined(written.chunks));
  written.warnings().forEach((warning) => warnOnce(warning));
}

const INPUT_FLAGS = [
  'test',
  'valid',
  'propensities',
  'labels',
  'titles',
  'ranking',
  'topics',
  'mapping',
  'load',
  'lists',
  'globals',
  'click-models',
  'runs',
];

/** Refuses an output path that is one of the command's inputs, a file in an input folder, or an input's query file. */
export async function protectInputs(args: Arguments, outputFlags: string[]): Promise<void> {
  const real = (path: string): Promise<string | null> => realpath(path).catch(() => null);
  const inputs = await Promise.all(
    [...args.files, ...INPUT_FLAGS.filter((flag) => !outputFlags.includes(flag)).flatMap(args.all)].map(real),
  );
  for (const path of outputFlags.flatMap(args.all)) {
    const target = await real(path);
    const isRead = (input: string | null): boolean =>
      input !== null &&
      (target!.startsWith(input + sep) || [input, `${input}.query`, `${input}.group`].includes(target!));
    if (target && inputs.some(isRead))
      throw new InputError(`Writing ${path} would replace a file that is read. Choose another name.`);
  }
}
