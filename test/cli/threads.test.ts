import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { writeLog } from '../../src/formats/write/log.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { CLI, scratchFolder } from '../logs.ts';

const folder = scratchFolder();
const documentName = (query, candidate) => `https://example.org/${query}/${candidate}`;
const { log } = makeWorld({ sessions: 40_000, queries: 2000, documentName });
writeFileSync(join(folder, 'log.tsv'), [...writeLog(log, 'tsv', 'log').chunks].join(''));

function node(threads, ...args) {
  const env = { ...process.env, CLICKLAB_THREADS: threads, NODE_DEBUG: 'worker' };
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', env });
  return { stdout, stderr, started: ['read', 'fit'].filter((name) => stderr.includes(`${name}-thread.js`)) };
}
const untimed = (text) => text.replace(/"(fitS|s)econds": ?[\d.e-]+/g, '');

test('the command gives the same figures and the same file in one thread as in three', () => {
  const [one, three] = ['1', '3'].map((threads) => {
    const { stdout, started } = node(
      threads,
      CLI,
      'fit',
      'log.tsv',
      '--models',
      'rctr,ubm,dbn',
      '--json',
      '--save',
      'a',
    );
    return { started, report: untimed(stdout), saved: untimed(readFileSync(join(folder, 'a'), 'utf8')) };
  });
  expect([one.started, three.started]).toEqual([[], ['read', 'fit']]);
  expect(one.report).toContain('"recommended": "dbn"');
  expect(three.report).toBe(one.report);
  expect(three.saved === one.saved).toBe(true);
});

test('the library uses threads, and a fault in one is still an InputError', () => {
  const script = `
    import { openAsBlob } from 'node:fs';
    import { fit, InputError, readLog } from '${new URL('index.js', pathToFileURL(CLI))}';
    const log = await readLog(await openAsBlob('log.tsv'));
    await fit(log, { models: 'rctr,dbn:grade' }).catch((error) => console.log(error instanceof InputError, error.message));`;
  const { stdout, started } = node('2', '--input-type=module', '--eval', script);
  expect(started).toEqual(['read', 'fit']);
  expect(stdout).toMatch(/^true .* needs relevance grades/);
});

test('a bad number of threads is refused by name', () => {
  expect(node('many', CLI, 'fit', 'log.tsv').stderr).toContain('CLICKLAB_THREADS must be a whole number');
});
