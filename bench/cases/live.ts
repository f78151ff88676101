import { range } from '../../src/util/math.ts';
import { LIVE_WORLDS, liveFigures, liveRow, liveWorld, MAIN_WORLDS } from '../live.ts';

const rows = {};
for (const [name, options] of Object.entries(LIVE_WORLDS)) {
  const runs = [];
  for (const seed of range(name in MAIN_WORLDS ? 10 : 5))
    runs.push(await liveFigures(await liveWorld(`${options} --seed ${seed + 1}`)));
  rows[name] = liveRow(runs);
}
console.log('Simulated shops of 100,000 searches. Errors are in percent, or in points.');
console.table(rows);
