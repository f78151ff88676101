import { withRoom } from '../util/arrays.ts';
import type { Sessions } from './click-log.ts';

const COLUMNS = ['pair', 'rank', 'click'] as const;
type Columns = Pick<Sessions, (typeof COLUMNS)[number]>;

/** A result's code is twice its pair's place under its query, + its click. This place sends to the `exceptions`. */
const EXCEPTION = 127;

interface Packed {
  codes: Uint8Array;
  /** The pair and the rank of each result that has a late place, or a gap above it. */
  exceptions: Int32Array;
}

/**
 * Packs a log's results into about a byte each, from seven, until one of their columns is next read. A large log that
 * has been split is seldom read again.
 */
export function packAway(log: Sessions): void {
  if (Object.getOwnPropertyDescriptor(log, 'pair')!.get) return;
  const packed = pack(log);
  const define = (describe: (name: keyof Columns) => PropertyDescriptor): void =>
    COLUMNS.forEach((name) => Object.defineProperty(log, name, describe(name)));
  define((name) => ({
    get() {
      const columns = unpack(packed, log);
      define((own) => ({ value: columns[own], writable: true }));
      return columns[name];
    },
  }));
}

function pack({ rows, start, query, pair, rank, click, vocabulary: { firstPair } }: Sessions): Packed {
  const codes = new Uint8Array(pair.length);
  let exceptions = new Int32Array(0);
  for (let row = 0, used = 0; row < rows; row++) {
    for (
      let i = start[row], end = start[row + 1], first = firstPair[query[row]], next = 0;
      i < end;
      next = rank[i++] + 1
    ) {
      const place = rank[i] === next ? Math.min(EXCEPTION, pair[i] - first) : EXCEPTION;
      codes[i] = 2 * place + click[i];
      if (place < EXCEPTION) continue;
      exceptions = withRoom(exceptions, used + 2);
      exceptions[used++] = pair[i];
      exceptions[used++] = rank[i];
    }
  }
  return { codes, exceptions };
}

function unpack({ codes, exceptions }: Packed, { rows, start, query, vocabulary: { firstPair } }: Sessions): Columns {
  const [pair, rank, click] = [
    new Int32Array(codes.length),
    new Uint16Array(codes.length),
    new Uint8Array(codes.length),
  ];
  for (let row = 0, used = 0; row < rows; row++) {
    for (
      let i = start[row], end = start[row + 1], first = firstPair[query[row]], next = 0;
      i < end;
      next = rank[i++] + 1
    ) {
      const place = codes[i] >> 1;
      pair[i] = place < EXCEPTION ? first + place : exceptions[used++];
      rank[i] = place < EXCEPTION ? next : exceptions[used++];
      click[i] = codes[i] & 1;
    }
  }
  return { pair, rank, click };
}
