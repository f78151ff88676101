import { changed, Frame, inChunks } from '../../kernels/frame.ts';
import type { Allocate } from '../../util/arrays.ts';
import { range } from '../../util/math.ts';
import { dot, solver, zeroMatrix } from '../../util/matrix.ts';

/** How many changes are kept. The kernel `blend` is written out for this number. */
const MEMORY = 5;
const RIDGE = 1e-7;
/** A count sketch has this many buckets, and as many again for the values that it subtracts. */
export const SKETCH = 1024;

/**
 * Anderson's acceleration of x → G(x): the blend of the latest images whose residuals G(x) - x cancel best. Unlike
 * SQUAREM it needs no objective, and it removes several slow directions at once. Residuals are compared by a sketch.
 */
export class Anderson {
  /** About 1 / each value's standard error; 0 for those whose residuals do not count. */
  readonly scales: Float32Array;
  /** The latest leap. What was taken of it, plus the next step, is the next change of the image. */
  leap: Float32Array;
  private readonly before: Float64Array;
  private readonly changes: { image: Float32Array; residual: Float64Array }[] = [];
  private residual?: Float64Array;

  /** `x` is the caller's, whose steps change it in place. */
  constructor(
    private readonly x: Float64Array,
    private readonly buckets: Uint16Array,
    private readonly allocate: Allocate,
  ) {
    this.scales = allocate(Float32Array, x.length);
    this.leap = allocate(Float32Array, x.length);
    this.before = allocate(Float64Array, x.length);
  }

  beginStep(): void {
    this.before.set(this.x);
  }

  /** Finds the next leap. In standard errors, it returns the step's squared length and its product with the leap. */
  endStep(): { length: number; gain: number } {
    const { changes, residual: earlier } = this;
    const frame = new Frame();
    const sketchAt = frame.zeros(16 * SKETCH);
    let length = 0;
    inChunks(0, this.x.length, (from, to) => {
      const [buckets, moved] = [this.buckets.subarray(from, to), this.leap.subarray(from, to)];
      length += frame.run('sketchStep', ...this.step(from, to), buckets, sketchAt, changed(moved));
    });
    const signed = frame.read(sketchAt, new Float64Array(2 * SKETCH));
    const residual = (this.residual = signed.slice(0, SKETCH).map((plus, bucket) => plus - signed[SKETCH + bucket]));
    if (!earlier) {
      this.leap.fill(0);
      return { length, gain: 0 };
    }

    changes.push({ image: this.leap, residual: residual.map((value, bucket) => value - earlier[bucket]) });
    const gram = zeroMatrix(changes.length);
    changes.forEach((change, i) => {
      for (let j = 0; j <= i; j++) gram[i][j] = dot(change.residual, changes[j].residual);
      gram[i][i] += RIDGE * gram[i][i] + 1e-30;
    });
    const shares = new Float64Array(MEMORY);
    shares.set(solver(gram)(changes.map((change) => dot(change.residual, residual))), MEMORY - changes.length);
    // The leap takes the place of the oldest change, which is needed for the last time.
    this.leap = changes.length === MEMORY ? changes.shift()!.image : this.allocate(Float32Array, this.x.length);
    const images = range(MEMORY - 1).map((at) => changes.at(at + 1 - MEMORY)?.image ?? this.leap);
    let gain = 0;
    inChunks(0, this.x.length, (from, to) => {
      const others = images.map((image) => image.subarray(from, to));
      gain += frame.run('blend', ...this.step(from, to), shares, changed(this.leap.subarray(from, to)), ...others);
    });
    return { length, gain };
  }

  /** Adds a share of the leap to some values, but at most the share `room` of their way to `low` or `high`. */
  take([start, end]: number[], share: number, room: number, low = -Infinity, high = Infinity): void {
    const frame = new Frame();
    inChunks(start, end, (from, to) => {
      const arrays = [this.x, this.leap].map((array) => changed(array.subarray(from, to)));
      frame.run('takeLeap', to - from, ...arrays, share, room, low, high);
    });
  }

  private step(from: number, to: number): [number, Float64Array, Float64Array, Float32Array] {
    return [to - from, this.before.subarray(from, to), this.x.subarray(from, to), this.scales.subarray(from, to)];
  }
}
