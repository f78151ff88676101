import { FILE_DEFAULTS, FILE_FIELDS } from '../../benches/recommenders/data/options.ts';
import { withNewcomers } from '../../benches/recommenders/hybrid/newcomers.ts';
import { openSaved } from '../../benches/recommenders/open.ts';
import { recommend } from '../../benches/recommenders/recommend.ts';
import { InputError } from '../../util/errors.ts';
import type { Arguments } from '../command.ts';
import { valuesFrom } from '../field-flags.ts';
import { fileSource, logSources } from '../files.ts';
import { print, printJson, warn } from '../terminal.ts';
import { adviceText } from './print.ts';

/** Recommends from a saved model. Files describe new users and items by their features. */
export async function useSaved(args: Arguments): Promise<void> {
  const clash = ['sample', 'test', 'propensities', 'save-world', 'save-truth'].find(args.has);
  if (clash)
    throw new InputError(
      `--${clash} cannot be combined with --load: the model holds its users, and is not tested again.`,
    );
  const { model: saved } = await openSaved(await fileSource(args.text('load')!));
  if (!saved) throw new InputError(`${args.text('load')} holds a table of runs, not a model.`);
  const { model, users, items, warnings } = args.files.length
    ? await withNewcomers(saved, await logSources(args.files), valuesFrom(args, FILE_FIELDS, FILE_DEFAULTS))
    : { model: saved, users: [], items: [], warnings: [] };
  warnings.forEach((warning) => warn(warning));
  const advice = await recommend(model, args.text('user') ?? users[0] ?? model.catalogue.userIds[0], items);
  if (args.has('json')) printJson({ model: model.run.model, metrics: model.run.metrics, ...advice });
  else print(`For user ${advice.user}:\n${adviceText(advice)}`);
}
