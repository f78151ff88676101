import { expect, test } from 'vitest';
import { keyOfText, TextTable } from '../../src/log/texts.ts';

test('two texts with one key stay apart in a large table', () => {
  const table = new TextTable();
  const nameOf = (k) => Math.imul(k, 0x9e3779b1).toString(36).padEnd(9, '.');
  const keyOf = (text) => keyOfText(new DataView(new TextEncoder().encode(`${text}   `).buffer), 0, text.length);
  const byKey = new Map();
  let count = 0;
  for (; !byKey.has(keyOf(nameOf(count))); count++) byKey.set(keyOf(nameOf(count)), table.intern(0, 0, nameOf(count)));
  const known = byKey.get(keyOf(nameOf(count)));
  expect(count).toBeGreaterThan(20_000);

  const bytes = new TextEncoder().encode(`${nameOf(count)}${nameOf(known)}   `);
  const [from, to, owners, ids] = [
    [0, 9],
    [9, 18],
    [0, 0],
    [0, 0],
  ].map((values) => Int32Array.from(values));
  table.internAll({ bytes, view: new DataView(bytes.buffer), from, to, owners, ids, length: 2 }, new Int32Array(1));
  expect([...ids]).toEqual([count, known]);
});
