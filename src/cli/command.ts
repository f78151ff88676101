import { parseArgs } from 'node:util';
import { InputError, messageOf } from '../util/errors.ts';
import { columns, print } from './terminal.ts';

export interface Flag {
  /** The placeholder of its value, such as N or FILE; none for a switch. */
  value?: string;
  repeatable?: boolean;
  help: string;
}

export type Flags = Record<string, Flag>;

export interface Arguments {
  files: string[];
  has(flag: string): boolean;
  text(flag: string): string | undefined;
  /** Each value of a repeatable flag. */
  all(flag: string): string[];
}

export interface Command {
  /** What follows the command's name, such as "FILE..."; empty if it takes no files. */
  usage: string;
  flags: Flags;
  run(args: Arguments): Promise<void>;
}

export async function runCommand(name: string, summary: string, command: Command, args: string[]): Promise<void> {
  const flags = Object.entries(command.flags);
  if (args.includes('--help') || args.includes('-h')) {
    const list = columns(flags.map(([flag, { value, help }]) => [`  --${flag} ${value ?? ''}`, help]));
    return print(
      `Usage: ${['clicklab', name, command.usage, '[OPTIONS]'].filter(Boolean).join(' ')}\n\n${summary}\n\n${list}`,
    );
  }
  const options = Object.fromEntries(
    flags.map(([flag, { value }]) => [flag, { type: value ? 'string' : 'boolean', multiple: true } as const]),
  );
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: command.usage !== '' });
  } catch (error) {
    throw new InputError(`${messageOf(error).split(/\.\s/)[0]}. See clicklab ${name} --help.`);
  }
  const all = (flag: string): string[] => (parsed.values[flag] ?? []).map(String);
  const repeated = flags.find(([flag, { value, repeatable }]) => value && !repeatable && all(flag).length > 1);
  if (repeated) throw new InputError(`--${repeated[0]} was given more than once.`);
  await command.run({
    files: parsed.positionals,
    has: (flag) => all(flag).length > 0,
    text: (flag) => all(flag)[0],
    all,
  });
}
