import type { Command } from '../command.ts';

interface Entry {
  summary: string;
  load(): Promise<{ default: Command }>;
}

export const COMMANDS = new Map<string, Entry>([
  ['serve', { summary: 'Serve the lab on 127.0.0.1 (the default).', load: () => import('./serve.ts') }],
  ['inspect', { summary: 'Count the sessions, queries and clicks of a log.', load: () => import('./inspect.ts') }],
]);
