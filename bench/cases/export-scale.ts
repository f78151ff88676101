// How the time and the memory of reading grow from ten million rows of results to a hundred million.
import { rmSync } from 'node:fs';
import { exportOf } from '../exports.ts';
import { clicklab } from '../measure.ts';

for (const shape of ['CSV', 'Parquet', 'two CSV tables', 'two Parquet tables, joined by user']) {
  const paths = [await exportOf(shape, 1e7), await exportOf(shape, 1e8)];
  const [usual, large] = paths.map((files) => clicklab('inspect', ...files));
  paths[1].forEach((path) => rmSync(path));
  if (large.sessions !== 1e7 || large.join?.found !== large.join?.clicks) throw new Error(`${shape} was misread.`);
  const grown = (key, unit) =>
    `${usual[key].toFixed(1)} to ${large[key].toFixed(1)} ${unit} (${(large[key] / usual[key]).toFixed(1)} times)`;
  console.log(`${shape}: ${grown('seconds', 's')}, ${grown('megabytes', 'MB')}`);
}
