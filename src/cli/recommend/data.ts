import { basename } from 'node:path';
import type { DataFile } from '../../benches/recommenders/data/files.ts';
import { interactionsFromLog } from '../../benches/recommenders/data/from-log.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import { FILE_DEFAULTS, FILE_FIELDS, LOG_DEFAULTS, LOG_FIELDS } from '../../benches/recommenders/data/options.ts';
import { readInteractions } from '../../benches/recommenders/data/read.ts';
import { sampleInteractions } from '../../benches/recommenders/data/sample.ts';
import { InputError } from '../../util/errors.ts';
import type { Arguments } from '../command.ts';
import { valuesFrom } from '../field-flags.ts';
import { logSources } from '../files.ts';
import { readLogFrom } from '../read-flags.ts';
import { warn } from '../terminal.ts';

const GIVEN = ['test', 'propensities'] as const;

export async function dataFrom(args: Arguments): Promise<Interactions> {
  if (args.has('sample') === args.files.length > 0) {
    throw new InputError('Name a file of interactions, or else give --sample.');
  }
  const [given, other] = [GIVEN.find(args.has), ['sample', 'click-log'].find(args.has)];
  if (given && other) throw new InputError(`--${given} cannot be combined with --${other}.`);
  if (args.has('sample')) return sampleInteractions();
  if (args.has('click-log')) {
    const options = valuesFrom(args, LOG_FIELDS, LOG_DEFAULTS);
    return interactionsFromLog((await readLogFrom(args)).log, basename(args.files[0]), options);
  }
  const files: DataFile[] = await logSources(args.files);
  for (const use of GIVEN) for (const source of await logSources(args.all(use))) files.push({ ...source, use });
  const { data, warnings } = await readInteractions(files, valuesFrom(args, FILE_FIELDS, FILE_DEFAULTS));
  warnings.forEach((warning) => warn(warning));
  return data;
}
