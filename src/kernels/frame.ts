import type { NumberArray } from '../util/arrays.ts';
import { FREE, machineWith, MOST_BYTES, SLACK, type Kernel, type Machine } from './machine.ts';

/** A number is passed as it is, and an array as the address of a copy. A `changed` one is copied back. */
type Argument = number | NumberArray | { changed: NumberArray };

const FIRST_BYTES = 1 << 24;
/** In elements. The copies of a chunk stay in the processor's cache. */
export const CHUNK = 1 << 13;

let machine: Machine | undefined;

function bytesOf({ buffer, byteOffset, byteLength }: NumberArray): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function changed(array: NumberArray): Argument {
  return { changed: array };
}

/**
 * One use of this thread's WebAssembly memory, valid until the next is made: never keep one across an `await`.
 * The kernels are several times as fast as JavaScript, and copying costs little beside them. So data is passed through
 * in chunks, and that memory never holds a second copy of a log.
 */
export class Frame {
  private top = FREE;
  /** Where what was written or run on ends. */
  private used = 0;

  constructor() {
    machine ??= machineWith(FIRST_BYTES);
  }

  /** The address of this many bytes, with whatever they held. Those never written take no memory. */
  reserve(length: number): number {
    const address = SLACK * Math.ceil(this.top / SLACK);
    this.top = address + length;
    if (this.top + SLACK > MOST_BYTES) throw new RangeError('The model needs more than 4 GB of memory.');
    if (this.top + SLACK > machine!.bytes.length) {
      const kept = machine!.bytes.subarray(0, this.used);
      (machine = machineWith(1.5 * this.top)).bytes.set(kept);
    }
    return address;
  }

  hold(array: NumberArray): number {
    return this.place(this.reserve(array.byteLength + 8), array);
  }

  /** Writes within 8 bytes of the address, and tells where. V8 copies shared memory byte by byte unless it is aligned alike. */
  place(address: number, array: NumberArray): number {
    return this.write(address + (array.byteOffset % 8), array);
  }

  zeros(length: number): number {
    const address = this.reserve(length);
    machine!.bytes.fill(0, address, (this.used = this.top));
    return address;
  }

  write(address: number, array: NumberArray): number {
    machine!.bytes.set(bytesOf(array), address);
    this.used = Math.max(this.used, address + array.byteLength);
    return address;
  }

  read<T extends NumberArray>(address: number, into: T): T {
    bytesOf(into).set(machine!.bytes.subarray(address, address + into.byteLength));
    return into;
  }

  run(kernel: Kernel, ...args: Argument[]): number {
    const { top } = this;
    this.used = top;
    const passed = args.map((arg) => (typeof arg === 'number' ? arg : this.hold('changed' in arg ? arg.changed : arg)));
    const result = machine!.kernels[kernel](...passed);
    args.forEach((arg, at) => typeof arg === 'object' && 'changed' in arg && this.read(passed[at], arg.changed));
    this.top = this.used = top;
    return result;
  }
}

/** Calls back with each chunk of the elements `from` to `end` - 1. */
export function inChunks(from: number, end: number, visit: (from: number, to: number) => void): void {
  for (let at = from; at < end; at += CHUNK) visit(at, Math.min(end, at + CHUNK));
}

/**
 * Cuts groups, of which g has the elements start[g] to start[g + 1] - 1, into blocks of about `size` elements. Block b
 * holds the groups blocks[b] to blocks[b + 1] - 1.
 */
export function blocksOf(start: Int32Array, groups: number, size: number): number[] {
  const blocks = [0];
  for (let from = 0, to = 0; from < groups; from = to) {
    while (to < groups && to - from < size && start[to] - start[from] < size) to++;
    blocks.push(to);
  }
  return blocks;
}
