import { dot, solver, zeroMatrix } from '../../util/matrix.ts';

/** How many changes are kept. `blend` is written out for this number. */
const MEMORY = 5;
const RIDGE = 1e-7;

/** One loop over all the arrays, since the time goes into writing the result. */
function blend(into: Float32Array, shares: Float64Array, arrays: Float32Array[]): void {
  const [a, b, c, d, e] = Array.from({ length: MEMORY }, (_, index) => arrays[index] ?? into);
  const padded = new Float64Array(MEMORY);
  padded.set(shares);
  for (let i = 0; i < into.length; i++)
    into[i] = -(padded[0] * a[i] + padded[1] * b[i] + padded[2] * c[i] + padded[3] * d[i] + padded[4] * e[i]);
}

/** Writes now - before, and makes `before` equal to `now`. */
function advance<T extends Float32Array | Float64Array>(change: T, before: Float64Array, now: Float64Array): T {
  for (let i = 0; i < change.length; i++) change[i] = now[i] - before[i];
  before.set(now);
  return change;
}

/**
 * Anderson's acceleration of x → G(x): the blend of the latest images whose residuals G(x) - x cancel best. Unlike
 * SQUAREM it needs no objective, and it removes several slow directions at once.
 */
export class Anderson {
  private readonly changes: { image: Float32Array; residual: Float64Array }[] = [];
  private latest?: { image: Float64Array; residual: Float64Array; leap: Float32Array };

  /** What to add to the image. `residual` may be any linear sketch of the residual. The array is reused. */
  leapFrom(image: Float64Array, residual: Float64Array): Float32Array {
    const { changes, latest } = this;
    if (!latest) {
      this.latest = { image: image.slice(), residual, leap: new Float32Array(image.length) };
      return this.latest.leap;
    }
    const room = changes.length === MEMORY ? changes.shift()!.image : new Float32Array(image.length);
    changes.push({
      image: advance(room, latest.image, image),
      residual: advance(new Float64Array(residual.length), latest.residual, residual),
    });
    const gram = zeroMatrix(changes.length);
    changes.forEach((change, i) => {
      for (let j = 0; j <= i; j++) gram[i][j] = dot(change.residual, changes[j].residual);
      gram[i][i] += RIDGE * gram[i][i] + 1e-30;
    });
    const shares = solver(gram)(changes.map((change) => dot(change.residual, residual)));
    blend(
      latest.leap,
      shares,
      changes.map((change) => change.image),
    );
    return latest.leap;
  }
}
