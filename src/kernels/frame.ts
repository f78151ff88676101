import { lastAtMost, plainArray, type Allocate, type NumberArray } from '../util/arrays.ts';
import { FREE, machineWith, MOST_BYTES, SLACK, type Kernel, type Machine } from './machine.ts';

/** A number is passed as it is, and an array by address. A `changed` one is copied back, if it had to be copied. */
type Argument = number | NumberArray | { changed: NumberArray };

const LEAST_BYTES = 1 << 24;
/** A larger arena is let go, since the next task may need much less. */
const MOST_REUSED = 1 << 28;
/** In elements. The copies of a chunk stay in the processor's cache. */
export const CHUNK = 1 << 13;

/** This thread's. It is let go when nothing uses it, since its memory cannot shrink. */
let latest: WeakRef<Machine> | undefined;
/** The part of a machine below `end` holds the arrays of a task. */
let arena: { machine: Machine; end: number } | undefined;

function machineFor(bytes: number): Machine {
  let machine = latest?.deref();
  if (!machine || machine.bytes.length < bytes)
    latest = new WeakRef((machine = machineWith(Math.max(LEAST_BYTES, 1.5 * bytes))));
  return machine;
}

function aligned(address: number): number {
  return SLACK * Math.ceil(address / SLACK);
}

function bytesOf({ buffer, byteOffset, byteLength }: NumberArray): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function changed(array: NumberArray): Argument {
  return { changed: array };
}

/**
 * Gives a task arrays that the kernels work on in place. The next task takes their memory, so none may outlive this one.
 * Past `bytes`, or beside another such task, they are plain arrays.
 */
export async function withArena<T>(bytes: number, task: (allocate: Allocate) => Promise<T>): Promise<T> {
  if (arena) return task(plainArray);
  const end = aligned(FREE + Math.min(bytes, MOST_BYTES / 2));
  // Frames need room above it.
  const { machine } = (arena = { machine: machineFor(1.25 * end + LEAST_BYTES), end });
  let top = FREE;
  try {
    return await task((type, length) => {
      const [from, to] = [top, aligned(top + length * type.BYTES_PER_ELEMENT)];
      if (to > end) return plainArray(type, length);
      return new type(machine.bytes.fill(0, from, (top = to)).buffer, from, length);
    });
  } finally {
    arena = undefined;
    if (end > MOST_REUSED) latest = undefined;
  }
}

/**
 * One use of this thread's WebAssembly memory, valid until the next is made: never keep one across an `await`.
 * The kernels are several times as fast as JavaScript, and copying costs little beside them. So a log is passed through
 * in chunks, and that memory never holds a second copy of it.
 */
export class Frame {
  private machine = machineFor(0);
  private top = arena?.machine === this.machine ? arena.end : FREE;

  /** The address of this many bytes, with whatever they held. */
  reserve(length: number): number {
    const address = aligned(this.top);
    this.top = address + length;
    if (this.top + SLACK > MOST_BYTES) throw new RangeError('The kernels are out of memory.');
    if (this.top + SLACK > this.machine.bytes.length) {
      const kept = this.machine.bytes.subarray(0, address);
      (this.machine = machineFor(this.top + SLACK)).bytes.set(kept);
    }
    return address;
  }

  /** The address of an array of the arena, or else of a copy. */
  hold(array: NumberArray): number {
    if (array.buffer === this.machine.bytes.buffer) return array.byteOffset;
    // V8 copies shared memory byte by byte, unless both sides are aligned alike.
    return this.write(this.reserve(array.byteLength + 8) + (array.byteOffset % 8), array);
  }

  zeros(length: number): number {
    const address = this.reserve(length);
    this.machine.bytes.fill(0, address, this.top);
    return address;
  }

  write(address: number, array: NumberArray): number {
    this.machine.bytes.set(bytesOf(array), address);
    return address;
  }

  read<T extends NumberArray>(address: number, into: T): T {
    const { bytes } = this.machine;
    if (into.buffer !== bytes.buffer || into.byteOffset !== address)
      bytesOf(into).set(bytes.subarray(address, address + into.byteLength));
    return into;
  }

  /** Frees what a step reserves, once it is done. */
  within<T>(step: () => T): T {
    const { top } = this;
    const result = step();
    this.top = top;
    return result;
  }

  run(kernel: Kernel, ...args: Argument[]): number {
    return this.within(() => {
      const passed = args.map((arg) =>
        typeof arg === 'number' ? arg : this.hold('changed' in arg ? arg.changed : arg),
      );
      const result = this.machine.kernels[kernel](...passed);
      args.forEach((arg, at) => typeof arg === 'object' && 'changed' in arg && this.read(passed[at], arg.changed));
      return result;
    });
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
  for (let from = 0; from < groups;) {
    const fitting = lastAtMost(Math.min(size, groups - from), (at) => start[from + at], start[from] + size - 1);
    blocks.push((from += fitting + 1));
  }
  return blocks;
}
