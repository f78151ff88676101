import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { checkNumber, InputError } from '../../util/errors.ts';
import type { Command } from '../command.ts';
import { siteServer } from '../site-server.ts';
import { print } from '../terminal.ts';

const DEFAULT_PORT = 4173;

export default {
  usage: '',
  flags: {
    port: { value: 'N', help: `the port; by default ${DEFAULT_PORT}, or a free one if that is taken` },
    'no-open': { help: 'do not open a browser' },
  },
  async run(args) {
    const port = checkNumber('--port', args.text('port') ?? DEFAULT_PORT, { min: 0, max: 65535, integer: true });
    const server = await siteServer();
    await listen(server, port).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EADDRINUSE') throw error;
      if (args.has('port')) throw new InputError(`Port ${port} is taken. Choose another with --port.`);
      return listen(server, 0);
    });
    const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    print(`Click Lab is at ${address} (Ctrl+C stops it)`);
    if (!args.has('no-open')) openBrowser(address);
  },
} satisfies Command;

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
}

function openBrowser(address: string): void {
  const opener = process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  spawn(opener, [address], { stdio: 'ignore', detached: true })
    .on('error', () => print('Open that address in a browser.'))
    .unref();
}
