/** ln Γ(x) by Stirling's series, after shifting x up to where that is exact enough. */
function logGamma(x: number): number {
  let product = 1;
  for (; x < 10; x++) product *= x;
  const series = (1 - (1 - 2 / (7 * x * x)) / (30 * x * x)) / (12 * x);
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}

/** The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method. */
function fraction(x: number, a: number, b: number): number {
  let [value, above, below] = [1, 1, 0];
  for (let term = 1; term < 4000; term++) {
    const m = term >> 1;
    const d = (x * (term & 1 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + term - 1) * (a + term));
    below = 1 / (1 + d * below || 1e-300);
    above = 1 + d / above || 1e-300;
    value *= above * below;
    if (Math.abs(above * below - 1) < 1e-10) break;
  }
  return 1 / value;
}

/** The quantile of Beta(a, b), by Newton's method on the logit, kept inside a bracket. */
export function betaQuantile(share: number, a: number, b: number): number {
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  let [low, high, z] = [-40, 36, Math.log(a / b)];
  for (let step = 0; step < 100; step++) {
    const [x, y] = [1 / (1 + Math.exp(-z)), 1 / (1 + Math.exp(z))];
    const slope = Math.exp(a * Math.log(x) + b * Math.log(y) - logBeta);
    const cdf = x < (a + 1) / (a + b + 2) ? (slope * fraction(x, a, b)) / a : 1 - (slope * fraction(y, b, a)) / b;
    if (Math.abs(cdf - share) < 1e-7 || high - low < 1e-7) break;
    if (cdf < share) low = z;
    else high = z;
    const next = z - (cdf - share) / slope;
    z = next > low && next < high ? next : (low + high) / 2;
  }
  return 1 / (1 + Math.exp(-z));
}
