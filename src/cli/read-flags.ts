import { readLog, type ImportedLog } from '../formats/read-log.ts';
import { describeOddity } from '../log/report.ts';
import { InputError } from '../util/errors.ts';
import type { Arguments, Flags } from './command.ts';
import { fileSources } from './files.ts';
import { warn } from './terminal.ts';

/** The flags of every command that reads a click log. */
export const READ_FLAGS: Flags = {
  format: { value: 'ID', help: 'read the files in this format, in place of detecting it' },
};

/** Reads the log that the arguments name, and prints its import report as warnings. */
export async function readLogFrom(
  args: Arguments,
  files = args.files,
  testFiles = args.all('test'),
): Promise<ImportedLog> {
  if (!files.length) throw new InputError('Name a click log to read.');
  const imported = await readLog({
    files: await fileSources(files),
    testFiles: await fileSources(testFiles),
    options: { format: args.text('format') },
  });
  for (const oddity of imported.oddities) warn(describeOddity(oddity));
  return imported;
}
