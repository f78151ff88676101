import { addCouple, both, integer, real, setReal } from './memory';

/**
 * Adds up the predictions for some rows. `predicted` holds three for each result: conditional, unconditional and
 * examination. The logs of the first two, for the outcome that came, replace them.
 *
 * `cells` has four sums for each (row's group, rank, click): results, unconditional, examination, and its log.
 * `bins` has two for each (bin of the conditional prediction, click): results and that prediction.
 */
export function tally(
  rows: i32,
  start: usize,
  weight: usize,
  group: usize,
  rank: usize,
  click: usize,
  predicted: usize,
  depth: i32,
  cells: usize,
  binCount: i32,
  bins: usize,
  impossible: f64,
): void {
  const origin = integer(start, 0);
  for (let row = 0; row < rows; row++) {
    const w = real(weight, row);
    for (let i = integer(start, row) - origin, end = integer(start, row + 1) - origin; i < end; i++) {
      const y = <i32>load<u8>(click + i);
      const conditional = real(predicted, 3 * i);
      const unconditional = real(predicted, 3 * i + 1);
      let log = Math.log(max(impossible, abs(<f64>(1 - y) - conditional)));
      setReal(predicted, 3 * i, log);
      if (unconditional != conditional) log = Math.log(max(impossible, abs(<f64>(1 - y) - unconditional)));
      setReal(predicted, 3 * i + 1, log);
      const cell = 2 * (2 * (integer(group, row) * depth + load<u16>(rank + (i << 1))) + y);
      addCouple(cells, cell, both(w, w * unconditional));
      addCouple(cells, cell + 1, both(w * real(predicted, 3 * i + 2), w * log));
      // Most predictions are small, so the bins are narrower there.
      const bin = min(binCount - 1, <i32>(sqrt(conditional) * binCount));
      addCouple(bins, 2 * bin + y, both(w, w * conditional));
    }
  }
}

/**
 * Adds rows to the blocks that they were dealt to, with the logs that `tally` left in `predicted`. A deal is three
 * doubles: the row, the block and the copies. The three sums each have `depth` places per block.
 */
export function addToBlocks(
  deals: i32,
  dealt: usize,
  start: usize,
  rank: usize,
  predicted: usize,
  depth: i32,
  results: usize,
  conditional: usize,
  unconditional: usize,
): void {
  const origin = integer(start, 0);
  for (let deal = 0; deal < deals; deal++) {
    const row = <i32>real(dealt, 3 * deal);
    const first = <i32>real(dealt, 3 * deal + 1) * depth;
    const copies = real(dealt, 3 * deal + 2);
    for (let i = integer(start, row) - origin, end = integer(start, row + 1) - origin; i < end; i++) {
      const cell = first + load<u16>(rank + (i << 1));
      setReal(results, cell, real(results, cell) + copies);
      setReal(conditional, cell, real(conditional, cell) + copies * real(predicted, 3 * i));
      setReal(unconditional, cell, real(unconditional, cell) + copies * real(predicted, 3 * i + 1));
    }
  }
}
