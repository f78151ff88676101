import type { Settings, System } from '../../benches/recommenders/settings.ts';
import { SYSTEMS } from '../../benches/recommenders/systems.ts';
import { InputError } from '../../util/errors.ts';
import { kebabCase } from '../../util/fields.ts';
import type { Arguments, Flags } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';

const FLAGS = SYSTEMS.map(({ fields, defaults }) => flagsOf(fields, defaults));

/** The flags of all systems. Where they differ, the help says which system it speaks of. */
export function settingFlags(): Flags {
  const names = [...new Set(FLAGS.flatMap((own) => Object.keys(own)))];
  const entries = names.map((name) => {
    const owners = SYSTEMS.flatMap((system, at) => (FLAGS[at][name] ? { system, ...FLAGS[at][name] } : []));
    const [{ value, help }] = owners;
    const isSame = owners.every((one) => one.help === help);
    if (owners.length < SYSTEMS.length) {
      if (isSame) return [name, { value, help: `${owners.map(({ system }) => system.label).join(' and ')}: ${help}` }];
      return [name, { value, help: owners.map((one) => `${one.system.label}: ${one.help}`).join(' ') }];
    }
    if (isSame) return [name, { value, help }];
    const usual = SYSTEMS.map(({ label, fields, defaults }) => {
      const key = Object.keys(fields).find((one) => kebabCase(one) === name)!;
      return `${String(defaults[key] ?? '') || 'none'} (${label})`;
    });
    return [name, { value, help: `${help.replace(/ Default: .*/, '')} Default: ${usual.join(', ')}.` }];
  });
  return Object.fromEntries(entries);
}

export function settingsFrom(args: Arguments, system: System): Settings {
  const own = FLAGS[SYSTEMS.indexOf(system)];
  const foreign = FLAGS.flatMap((flags) => Object.keys(flags)).find((name) => args.has(name) && !own[name]);
  if (foreign) throw new InputError(`--${foreign} does not apply to ${system.label}.`);
  return valuesFrom(args, system.fields, system.defaults);
}
