import wrapper from 'zstddec/stream?raw';
import { InputError } from '../../util/errors.ts';

// zstddec holds Zstandard's reference decoder, which verifies checksums. Its own wrapper ignores the decoder's errors
// and fetches a data URL, which the page's security policy forbids, so only its WebAssembly is used.

interface Decoder {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const STEP = 1 << 17;
const WINDOW_TOO_LARGE = -16;

const compiled = WebAssembly.compile(
  Uint8Array.from(atob(/AGFzbQ[\w+/=]+/.exec(wrapper)![0]), (character) => character.charCodeAt(0)),
);

/** Takes the next piece of a stream, and yields what it unpacks to. It throws on damage. */
export type Unzstd = (packed: Uint8Array, isLast: boolean) => Generator<Uint8Array>;

/** Each has a memory of its own, so one that is left halfway needs no cleaning up. */
export async function createUnzstd(): Promise<Unzstd> {
  const instance = await WebAssembly.instantiate(await compiled, { env: { emscripten_notify_memory_growth() {} } });
  const { memory, malloc, ZSTD_createDCtx, ZSTD_decompressStream } = instance.exports as unknown as Decoder;
  const context = ZSTD_createDCtx();
  const [input, output, buffers] = [STEP, STEP, 24].map((size) => malloc(size));
  // Two structs of a start, a size and a position. Views are made anew, since the memory grows.
  const fields = (): Uint32Array => new Uint32Array(memory.buffer, buffers, 6);
  let wanted = 0;
  return function* (packed, isLast) {
    for (let at = 0; at < packed.length; at += STEP) {
      const step = packed.subarray(at, at + STEP);
      new Uint8Array(memory.buffer).set(step, input);
      for (let read = 0, written = 0; read < step.length || (wanted && written === STEP);) {
        fields().set([input, step.length, read, output, STEP, 0]);
        wanted = ZSTD_decompressStream(context, buffers + 12, buffers);
        if (wanted === WINDOW_TOO_LARGE)
          throw new InputError('Its Zstandard window is too large: over 128 MiB. Unpack it first (zstd -d --long=31).');
        if (wanted < 0) throw new Error(`Zstandard's error ${-wanted}`);
        [, , read, , , written] = fields();
        if (written) yield new Uint8Array(memory.buffer, output, written).slice();
      }
    }
    if (isLast && wanted) throw new Error('a Zstandard frame does not end');
  };
}
