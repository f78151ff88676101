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

/** Writes a generator's output, unless that was done before. */
function generated(name, generator, ...args) {
  const path = join(SCRATCH, `${name}.tsv`);
  if (existsSync(path)) return path;
  mkdirSync(SCRATCH, { recursive: true });
  const file = openSync(`${path}.part`, 'w');
  execFileSync(process.execPath, [tool(generator), ...args.map(String)], { stdio: ['ignore', file, 'inherit'] });
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

/** The path of a simulated DBN log with 20 sessions per query, about 400 bytes per session. It is made once. */
export async function workload(sessions) {
  if (existsSync(tool('make-log.mjs')))
    return generated(`independent-${sessions}`, 'make-log.mjs', '--sessions', sessions);
  const path = join(SCRATCH, `own-${sessions}.tsv`);
  if (existsSync(path)) return path;
  mkdirSync(SCRATCH, { recursive: true });
  const documentName = (query, candidate) => `https://example.org/${query}/${candidate}`;
  const { log } = makeWorld({ sessions, queries: Math.ceil(sessions / 20), documentName });
  await writeFileWhole(path, writeLog(log, 'tsv', 'log').chunks);
  return path;
}

/** A simulated shop: a good ranker, rare queries, and 50,000 products that serve many of them. */
export async function shopWorkload(sessions) {
  if (existsSync(tool('make-world.mjs')))
    return generated(`shop-${sessions}`, 'make-world.mjs', '--sessions', sessions, '--catalogue', 50_000);
  console.log('../shared/tools is absent, so the lab’s own simulated log stands in for the shop.');
  return workload(sessions);
}
