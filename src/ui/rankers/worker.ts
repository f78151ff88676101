export function rankersWorker(): Worker {
  return new Worker(new URL('../../../workers/rankers.ts', import.meta.url), { type: 'module' });
}
