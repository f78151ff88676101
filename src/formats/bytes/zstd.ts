import wrapper from 'zstddec/stream?raw';
import { InputError } from '../../util/errors.ts';
import { concatenate } from './source.ts';

// zstddec holds Zstandard's reference decoder, which verifies checksums. Its own wrapper ignores the decoder's errors
// and fetches a data URL, which the page's security policy forbids, so only its WebAssembly is used.

interface Decoder {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(pointer: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const STEP = 1 << 17;
const WINDOW_TOO_LARGE = -16;

/** One serves all streams: an instance for each makes a folder of small files several times slower. */
let loading: Promise<Decoder> | undefined;

export function loadZstd(): Promise<Decoder> {
  return (loading ??= WebAssembly.instantiate(
    Uint8Array.from(atob(/AGFzbQ[\w+/=]+/.exec(wrapper)![0]), (character) => character.charCodeAt(0)),
    { env: { emscripten_notify_memory_growth() {} } },
  ).then(({ instance }) => instance.exports as unknown as Decoder));
}

/** Unpacks one stream. It must be closed. */
export class Unzstd {
  private readonly context: number;
  /** Room for a step of input, one of output, and the two structs that describe them. */
  private readonly room: number;
  /** Zero at the end of a frame. */
  private wanted = 0;

  constructor(private readonly decoder: Decoder) {
    this.context = decoder.ZSTD_createDCtx();
    this.room = decoder.malloc(2 * STEP + 24);
  }

  /** Yields what the next piece unpacks to, and throws on damage. */
  *push(packed: Uint8Array, isLast: boolean): Generator<Uint8Array> {
    const { memory, ZSTD_decompressStream } = this.decoder;
    const [input, output, structs] = [this.room, this.room + STEP, this.room + 2 * STEP];
    // Each struct is a start, a size and a position. Views are made anew, since the memory grows.
    const fields = (): Uint32Array => new Uint32Array(memory.buffer, structs, 6);
    for (let at = 0; at < packed.length; at += STEP) {
      const step = packed.subarray(at, at + STEP);
      new Uint8Array(memory.buffer).set(step, input);
      for (let read = 0, written = 0; read < step.length || (this.wanted && written === STEP);) {
        fields().set([input, step.length, read, output, STEP, 0]);
        this.wanted = ZSTD_decompressStream(this.context, structs + 12, structs);
        if (this.wanted === WINDOW_TOO_LARGE)
          throw new InputError('Its Zstandard window is too large: over 128 MiB. Unpack it first (zstd -d --long=31).');
        if (this.wanted < 0) throw new Error(`Zstandard's error ${-this.wanted}`);
        [, , read, , , written] = fields();
        if (written) yield new Uint8Array(memory.buffer, output, written).slice();
      }
    }
    if (isLast && this.wanted) throw new Error('a Zstandard frame does not end');
  }

  close(): void {
    this.decoder.ZSTD_freeDCtx(this.context);
    this.decoder.free(this.room);
  }
}

export function unzstdWhole(decoder: Decoder, packed: Uint8Array): Uint8Array {
  const stream = new Unzstd(decoder);
  try {
    return concatenate([...stream.push(packed, true)]);
  } finally {
    stream.close();
  }
}
