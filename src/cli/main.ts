#!/usr/bin/env node
import { version } from '../../package.json';
import { useThreads } from '../benches/click-models/threads.ts';
import { InputError, messageOf, quoted } from '../util/errors.ts';
import { runCommand } from './command.ts';
import { COMMANDS } from './commands/index.ts';
import { columns, print, warn } from './terminal.ts';
import { nodeThreads } from './threads.ts';

async function main(args: string[]): Promise<void> {
  const [first] = args;
  if (first === '--version') return print(version);
  if (first === '--help' || first === '-h' || first === 'help') {
    const list = columns([...COMMANDS].map(([name, { summary }]) => [`  ${name}`, summary]));
    return print(`Usage: clicklab [COMMAND] [OPTIONS]\n\n${list}\n\nclicklab COMMAND --help lists its options.`);
  }
  const isNamed = first !== undefined && !first.startsWith('-');
  const name = isNamed ? first : 'serve';
  const entry = COMMANDS.get(name);
  if (!entry) throw new InputError(`${quoted(name)} is no command. Choose from ${[...COMMANDS.keys()].join(', ')}.`);
  useThreads(nodeThreads());
  await runCommand(name, entry.summary, (await entry.load()).default, isNamed ? args.slice(1) : args);
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') warn(`clicklab: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

main(process.argv.slice(2)).catch((error: unknown) => {
  warn(`clicklab: ${messageOf(error)}`);
  process.exitCode = 1;
});
