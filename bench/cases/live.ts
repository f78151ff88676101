import { range } from '../../src/util/math.ts';
import { LIVE_WORLDS, liveFigures, liveRow, liveWorld } from '../live.ts';

const SEEDS = 10;

const rows = {};
for (const [name, options] of Object.entries(LIVE_WORLDS)) {
  const runs = [];
  for (const seed of range(SEEDS)) runs.push(await liveFigures(await liveWorld(`${options} --seed ${seed + 1}`)));
  rows[name] = liveRow(runs);
}
console.log(`Simulated shops of 100,000 searches, over ${SEEDS} seeds. Errors are in percent, or in points.`);
console.table(rows);
