import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { writeFileWhole } from '../src/cli/output.ts';
import { writeLog } from '../src/formats/write/log.ts';
import { makeWorld } from '../src/simulate/world.ts';

/** Benchmarks run from the checkout's root. */
export const tool = (name) => resolve('../shared/tools', name);

export const SCRATCH = join(tmpdir(), 'clicklab-bench');

/** The path of a simulated DBN log with 20 sessions per query, about 400 bytes per session. It is made once. */
export async function workload(sessions) {
  const generator = tool('make-log.mjs');
  const path = join(SCRATCH, `${existsSync(generator) ? 'independent' : 'own'}-${sessions}.tsv`);
  if (existsSync(path)) return path;
  mkdirSync(SCRATCH, { recursive: true });
  if (existsSync(generator)) {
    const file = openSync(`${path}.part`, 'w');
    execFileSync(process.execPath, [generator, '--sessions', String(sessions)], { stdio: ['ignore', file, 'inherit'] });
    closeSync(file);
    renameSync(`${path}.part`, path);
  } else {
    const documentName = (query, candidate) => `https://example.org/${query}/${candidate}`;
    const { log } = makeWorld({ sessions, queries: Math.ceil(sessions / 20), documentName });
    await writeFileWhole(path, writeLog(log, 'tsv', 'log').chunks);
  }
  return path;
}
