import type { Role } from '../../models/model.ts';
import { IMPOSSIBLE, type Counting } from '../problem.ts';

/** How a kernel reaches a role's coin for result `i`. */
export interface Access {
  /** An expression for (ln p, ln(1 - p)). */
  logs(role: Role): string;
  /** A statement that counts (trials, successes), before weighting. */
  count(role: Role, value: string): string;
  counting: Counting;
}

// Each kernel is the body of a function over the results `first` to `end` of one row. It sums their
// log-likelihood in `total`, and computes what its namesake in ../cpu does.

export function positionKernel({ logs, count, counting }: Access): string {
  const coin = (own: string, others: string): string =>
    counting === 'exposure' ? `vec2(expDown(${others}), f32(clicked))` : `coin(${own}, skip, clicked)`;
  const attraction =
    counting === 'exact'
      ? 'vec2(select(expDown(t.x + e.x + a.y - skip), 1.0, clicked), f32(clicked))'
      : coin('a', 't.x + e.x');
  return /* wgsl */ `
  for (var i = first; i <= end; i++) {
    let a = ${logs('attraction')};
    let t = ${logs('examination')};
    let e = ${logs('exploration')};
    let clicked = keys[i] == 1;
    let click = a.x + t.x + e.x;
    let skip = logOneMinusExp(click);
    total += select(skip, click, clicked);
    ${count('attraction', attraction)}
    ${count('examination', coin('t', 'a.x + e.x'))}
    ${count('exploration', coin('e', 'a.x + t.x'))}
  }`;
}

/** One trial. Without a click, the coin failed with chance (1 - p) / P(skip). */
export const POSITION_COIN = /* wgsl */ `
fn coin(p: vec2f, skip: f32, clicked: bool) -> vec2f {
  return vec2(1.0, select(1.0 - expDown(p.y - skip), 1.0, clicked));
}`;

export function chainKernel({ logs, count, counting }: Access): string {
  const stopsAtLastClick = counting === 'last-click';
  const unseenAttraction =
    counting === 'classic' ? `vec2(1.0, expDown(${logs('attraction')}.x) * (1.0 - examined))` : 'vec2(examined, 0.0)';
  return /* wgsl */ `
  var last = end;
  var quiet = 0.0;
  for (; last >= first; last--) {
    let i = last;
    if (keys[i] == 1) { break; }
    let n = ${logs('afterSkip')};
    let on = n.x + quiet;
    let z = expDown(-abs(on - n.y));
    result[i].x = select(z, 1.0, on >= n.y) / (1.0 + z);
    quiet = ${logs('attraction')}.y + max(on, n.y) + logOnePlus(z);
  }
  total = select(0.0, quiet, last < first);

  var examined = 1.0;
  for (var i = first; i <= last; i++) {
    let a = ${logs('attraction')};
    let clicked = keys[i] == 1;
    ${count('attraction', `select(${unseenAttraction}, vec2(1.0, f32(clicked)), examined > 0.0)`)}
    ${count('afterSkip', 'vec2(select(examined, 0.0, clicked))')}
    if (clicked) {
      var on = 1.0;
      let s = ${logs('satisfaction')};
      let u = ${logs('afterUnsatisfied')};
      let v = ${logs('afterSatisfied')};
      let goOn = logAddExp(s.x + v.x, s.y + u.x);
      let stop = logAddExp(s.x + v.y, s.y + u.y);
      var onward = goOn;
      if (goOn < -1000.0) {
        on = 0.0;
        onward = 0.0;
      } else if (i == last) {
        onward = logAddExp(goOn + quiet, stop);
        on = ${stopsAtLastClick ? '0.0' : 'expDown(goOn + quiet - onward)'};
      }
      total += select(${Math.log(IMPOSSIBLE)}, a.x + onward, examined > 0.0);
      let tossed = select(0.0, examined, i < end || ${stopsAtLastClick});
      let satisfiedAndOn = on * expDown(s.x + v.x - goOn);
      let satisfied = satisfiedAndOn + (1.0 - on) * expDown(s.x + v.y - stop);
      ${count('satisfaction', 'tossed * vec2(1.0, satisfied)')}
      ${count('afterSatisfied', 'tossed * vec2(satisfied, satisfiedAndOn)')}
      ${count('afterUnsatisfied', 'tossed * vec2(1.0 - satisfied, on - satisfiedAndOn)')}
      examined *= on;
    } else {
      total += examined * (a.y + ${logs('afterSkip')}.x);
    }
  }

  for (var i = last + 1; i <= end; i++) {
    let on = result[i].x;
    ${count('attraction', unseenAttraction)}
    ${count('afterSkip', 'select(examined, 0.0, i == end) * vec2(1.0, on)')}
    examined *= on;
  }`;
}
