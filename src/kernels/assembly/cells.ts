import { integer, real, setInteger, setReal } from './memory';

const TABLE_BITS = 16;
const ROW_LENGTH = 16;
const WEIGHT_CLASSES = 256;

/** A cell is three entries, with the click in the last one's lowest bit, then its class and its weight. */
const CELL = 24;

/**
 * Merges a block's equal results into cells, sorts those by weight, and writes them as rows in place of the block's.
 * Each array needs room for a row per result. `scratch` takes 256 kB and 28 bytes per result. The new
 * rows' results count from `origin`. Returns the rows.
 */
export function mergeCells(
  rows: i32,
  start: usize,
  weight: usize,
  click: usize,
  a: usize,
  aMask: i32,
  t: usize,
  tMask: i32,
  e: usize,
  eMask: i32,
  scratch: usize,
  origin: i32,
): i32 {
  const table = scratch;
  const classStart = table + (2 << TABLE_BITS);
  const cells = scratch + (4 << TABLE_BITS);
  memory.fill(table, 0, (2 << TABLE_BITS) + 4 * (2 * WEIGHT_CLASSES + 1));
  let found = 0;
  for (let row = 0; row < rows; row++) {
    const w = real(weight, row);
    for (let i = integer(start, row), end = integer(start, row + 1); i < end; i++) {
      const first = integer(a, i & aMask);
      const second = integer(t, i & tMask);
      const third = (integer(e, i & eMask) << 1) | load<u8>(click + i);
      let slot = (first * <i32>0x9e3779b1 + second * <i32>0x85ebca6b + third * <i32>0xc2b2ae35) >>> (32 - TABLE_BITS);
      // The next free cell is filled in on trial, so that a new cell and a known one take the same branches.
      const fresh = cells + CELL * (found + 1);
      store<i32>(fresh, first);
      store<i32>(fresh, second, 4);
      store<i32>(fresh, third, 8);
      store<f64>(fresh, 0, 16);
      for (; ; slot = (slot + 1) & ((1 << TABLE_BITS) - 1)) {
        const known = <i32>load<u16>(table + (slot << 1));
        const isNew = i32(known == 0);
        const number = known + (-isNew & (found + 1));
        const cell = cells + CELL * number;
        if ((load<i32>(cell) ^ first) | (load<i32>(cell, 4) ^ second) | (load<i32>(cell, 8) ^ third)) continue;
        store<u16>(table + (slot << 1), number);
        store<f64>(cell, load<f64>(cell, 16) + w, 16);
        found += isNew;
        break;
      }
    }
  }

  const order = cells + CELL * (found + 1);
  for (let cell = cells + CELL; cell < order; cell += CELL) {
    const kind = 2 * min(WEIGHT_CLASSES - 1, <i32>load<f64>(cell, 16)) + (load<i32>(cell, 8) & 1);
    store<i32>(cell, kind, 12);
    setInteger(classStart, kind + 1, integer(classStart, kind + 1) + 1);
  }
  for (let kind = 1; kind < 2 * WEIGHT_CLASSES; kind++)
    setInteger(classStart, kind, integer(classStart, kind) + integer(classStart, kind - 1));
  for (let cell = cells + CELL; cell < order; cell += CELL) {
    const kind = load<i32>(cell, 12);
    setInteger(order, integer(classStart, kind), <i32>cell);
    setInteger(classStart, kind, integer(classStart, kind) + 1);
  }

  rows = 0;
  for (let i = 0; i < found; i++) {
    const cell = <usize>integer(order, i);
    if (!rows || real(weight, rows - 1) != load<f64>(cell, 16) || origin + i - integer(start, rows - 1) == ROW_LENGTH) {
      setInteger(start, rows, origin + i);
      setReal(weight, rows++, load<f64>(cell, 16));
    }
    setInteger(a, i & aMask, load<i32>(cell));
    setInteger(t, i & tMask, load<i32>(cell, 4));
    setInteger(e, i & eMask, load<i32>(cell, 8) >> 1);
    store<u8>(click + i, load<i32>(cell, 8) & 1);
  }
  setInteger(start, rows, origin + found);
  return rows;
}
