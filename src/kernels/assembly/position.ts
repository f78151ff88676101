import { addCouple, both, integer, real, setReal } from './memory';
import { chancesOf, countsOf, entriesOf, entryOf, maskOf, roleAt } from './roles';

const EXACT = 0;
const EXPOSURE = 3;

/** A pass of the position family over some rows. `rowLogs` may be 0. */
export function positionPass(
  rows: i32,
  start: usize,
  weight: usize,
  click: usize,
  roles: usize,
  isCounted: bool,
  rowLogs: usize,
  counting: i32,
): f64 {
  const attraction = roleAt(roles, 0);
  const examination = roleAt(roles, 1);
  const exploration = roleAt(roles, 2);
  const explores = maskOf(exploration) != 0;
  const isPlain = counting == EXPOSURE && isCounted && !explores && (maskOf(attraction) & maskOf(examination)) != 0;
  const origin = integer(start, 0);
  let total = 0.0;
  let likelihood = 1.0;
  let logScale = 0.0;
  for (let row = 0; row < rows; row++) {
    const w = real(weight, row);
    if (w == 0) continue;
    const end = integer(start, row + 1) - origin;
    let i = integer(start, row) - origin;
    // PBM and UBM pass through here, so they get a loop without branches. It leaves when a rescaling is due.
    for (; isPlain && i < end && likelihood > 1e-200; i++) {
      const aEntry = integer(entriesOf(attraction), i);
      const tEntry = integer(entriesOf(examination), i);
      const a = real(chancesOf(attraction), aEntry);
      const t = real(chancesOf(examination), tEntry);
      const y = <f64>load<u8>(click + i);
      likelihood *= abs(1 - y - a * t);
      addCouple(countsOf(attraction), aEntry, both(w * t, w * y));
      addCouple(countsOf(examination), tEntry, both(w * a, w * y));
    }
    for (; i < end; i++) {
      if (likelihood < 1e-200) {
        logScale += Math.log(likelihood);
        likelihood = 1;
      }
      const aEntry = entryOf(attraction, i);
      const tEntry = entryOf(examination, i);
      const eEntry = entryOf(exploration, i);
      const a = real(chancesOf(attraction), aEntry);
      const t = real(chancesOf(examination), tEntry);
      const e = explores ? real(chancesOf(exploration), eEntry) : 1.0;
      const clickChance = a * t * e;
      const isClicked = load<u8>(click + i) != 0;
      likelihood *= isClicked ? clickChance : 1 - clickChance;
      if (!isCounted) continue;
      let ofAttraction = both(w, w);
      let ofExamination = ofAttraction;
      let ofExploration = ofAttraction;
      if (counting == EXPOSURE) {
        const clicks = isClicked ? w : 0.0;
        ofAttraction = both(w * t * e, clicks);
        ofExamination = both(w * a * e, clicks);
        ofExploration = both(w * a * t, clicks);
      } else if (!isClicked) {
        // Without a click, a coin of chance c succeeded with chance (c - P(click)) / (1 - P(click)).
        const scale = w / (1 - clickChance);
        ofAttraction = counting == EXACT ? both(scale * (t * e - clickChance), 0) : both(w, scale * (a - clickChance));
        ofExamination = both(w, scale * (t - clickChance));
        ofExploration = both(w, scale * (e - clickChance));
      }
      addCouple(countsOf(attraction), aEntry, ofAttraction);
      addCouple(countsOf(examination), tEntry, ofExamination);
      if (explores) addCouple(countsOf(exploration), eEntry, ofExploration);
    }
    // Neighbours of one weight share a logarithm.
    if (!rowLogs && row + 1 < rows && real(weight, row + 1) == w) continue;
    const logLikelihood = logScale + Math.log(likelihood);
    if (rowLogs) setReal(rowLogs, row, logLikelihood);
    total += w * logLikelihood;
    likelihood = 1;
    logScale = 0;
  }
  return total;
}
