/** WGSL has no log1p or expm1, and the plain forms give 0 near 0, so series take over there. */
export const LOG_SPACE = /* wgsl */ `
fn logOnePlus(z: f32) -> f32 {
  return select(log(1.0 + z), z * (1.0 - z * (0.5 - z * (0.33333333 - z * 0.25))), abs(z) < 0.02);
}
fn expDown(x: f32) -> f32 {
  return select(exp(clamp(x, -80.0, 0.0)), 0.0, x < -80.0);
}
fn logChance(p: f32) -> f32 {
  return select(log(max(p, 1e-37)), -1e5, p <= 0.0);
}
fn logAddExp(x: f32, y: f32) -> f32 {
  return max(x, y) + logOnePlus(expDown(-abs(x - y)));
}
fn logOneMinusExp(x: f32) -> f32 {
  let nearZero = log(max(-x * (1.0 + x * (0.5 + x * (0.16666667 + x * 0.04166667))), 1e-37));
  return select(logOnePlus(-expDown(min(x, -0.05))), nearZero, x > -0.05);
}`;

/** From each logit to (ln p, ln(1 - p)), once per slot and not once per result. */
export const LOGS_PROGRAM = /* wgsl */ `${LOG_SPACE}
fn main(slot: i32) {
  if (slot >= uniforms.threads) { return; }
  let x = logits[slot];
  result[slot] = min(vec2(x, -x), vec2(0.0)) - logOnePlus(expDown(-abs(x)));
}`;
