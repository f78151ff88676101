import type { Role } from '../../models/model.ts';
import { range } from '../../util/math.ts';
import type { Problem } from '../problem.ts';
import { chainKernel, POSITION_COIN, positionKernel } from './kernels.ts';
import { LOG_SPACE } from './log-space.ts';
import type { Coin, Planes } from './planes.ts';

/**
 * The fused pass, one thread per row. The code depends on the model's structure alone: where its tables lie comes
 * in `offsets`, so one compiled program serves every log and batch.
 */
export function passShader(problem: Problem, planes: Planes): string {
  const rowPlace = (plane: number): string =>
    `result[${planes.resultPlanes} * uniforms.stride + ${plane} * uniforms.threads + row]`;
  const functions = problem.components.map(({ family }, component) => {
    const coins = planes.coins.filter((coin) => coin.component === component);
    const coinOf = (role: Role): Coin => coins.find((coin) => coin.role === role)!;
    const body = (family === 'chain' ? chainKernel : positionKernel)({
      counting: problem.counting,
      logs(role) {
        const { keyPlane } = coinOf(role);
        return keyPlane < 0 ? role : `logs[${role} + keys[${keyPlane} * uniforms.stride + i]]`;
      },
      count(role, value) {
        const { counted, countPlane } = coinOf(role);
        if (counted === 'result')
          return `if (isCounting) { result[${countPlane} * uniforms.stride + i] = weight * ${value}; }`;
        return counted === 'row' ? `${role}Sum += ${value};` : '';
      },
    });
    const byRow = coins.filter(({ counted }) => counted === 'row');
    const offset = (coin: Coin): string => `offsets[${planes.coins.indexOf(coin)}]`;
    return /* wgsl */ `
fn component${component}(row: i32, weight: f32, isCounting: bool) -> f32 {
  let first = start[row];
  let end = start[row + 1] - 1;
  var total = 0.0;
  ${coins.map((coin) => `let ${coin.role} = ${coin.keyPlane < 0 ? `logs[${offset(coin)}]` : offset(coin)};`).join('\n')}
  ${byRow.map(({ role }) => `var ${role}Sum = vec2(0.0);`).join('\n')}
  ${body}
  ${byRow.map(({ role, countPlane }) => `${rowPlace(countPlane)} = weight * ${role}Sum;`).join('\n')}
  return total;
}`;
  });
  return /* wgsl */ `${LOG_SPACE}${POSITION_COIN}${functions.join('')}
fn main(thread: i32) {
  if (thread >= uniforms.threads) { return; }
  let row = visits[thread];
  let weight = rowData[row].x;
  ${problem.components.length > 1 ? mixture(problem, planes, rowPlace) : 'let total = component0(row, weight, true);'}
  ${rowPlace(0)} = vec2(weight * total, 0.0);
}`;
}

/** Each component's likelihood, then its counts weighted by its posterior. */
function mixture({ components }: Problem, planes: Planes, rowPlace: (plane: number) => string): string {
  const coin = (index: number): string => `logs[offsets[${planes.coins.length}] + ${index}]`;
  const joints = components.map(({ part, intent }, c) => {
    const terms = [`component${c}(row, 0.0, false)`, ...range(part).map((earlier) => `${coin(earlier)}.y`)];
    if (part < planes.mixtureCoins) terms.push(`${coin(part)}.x`);
    if (intent) terms.push(`logChance(${intent === 'web' ? '1.0 - ' : ''}rowData[row].y)`);
    return `let joint${c} = ${terms.join(' + ')};`;
  });
  const shareOf = (keep: (part: number) => boolean): string =>
    components.flatMap(({ part }, c) => (keep(part) ? [`share${c}`] : [])).join(' + ');
  return [
    ...joints,
    `let total = ${components.map((_, c) => `joint${c}`).reduce((sum, joint) => `logAddExp(${sum}, ${joint})`)};`,
    ...components.map(
      (_, c) => `let share${c} = weight * expDown(joint${c} - total); _ = component${c}(row, share${c}, true);`,
    ),
    ...range(planes.mixtureCoins).map(
      (index) =>
        `${rowPlace(1 + index)} = vec2(${shareOf((part) => part >= index)}, ${shareOf((part) => part === index)});`,
    ),
  ].join('\n');
}
