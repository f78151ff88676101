import { predictor } from '../../../engine/predictor.ts';
import { PREDICTED } from '../../../engine/predict.ts';
import { buildLog } from '../../../log/builder.ts';
import type { ClickLog } from '../../../log/click-log.ts';
import type { FittedModel } from '../../../models/fitted.ts';
import { isNetwork, lastClickCell, type Model, type Table } from '../../../models/model.ts';
import type { Network } from '../../../models/network.ts';
import { parseModel } from '../../../models/parse.ts';
import { withParameters } from '../../../models/tables.ts';
import { logit, range } from '../../../util/math.ts';

export const QUERY = 'how to bake sourdough';

/** Made-up results. `match` is a feature for models that compute attraction. */
export const RESULTS = [
  { title: 'You won’t believe this bread trick', site: 'buzz.example', attraction: 0.6, satisfaction: 0.1, match: 0.5 },
  { title: 'Sourdough, step by step', site: 'bakery.example', attraction: 0.5, satisfaction: 0.8, match: 1 },
  {
    title: 'Videos: shaping a loaf',
    site: 'video.example',
    attraction: 0.35,
    satisfaction: 0.5,
    match: 0,
    isVertical: true,
  },
  { title: 'A history of leavened bread', site: 'wiki.example', attraction: 0.15, satisfaction: 0.3, match: -1 },
  { title: 'Why is my starter not rising?', site: 'forum.example', attraction: 0.4, satisfaction: 0.6, match: 0.2 },
];

export const PAGE_SIZE = 3;

export interface Setup {
  model: string;
  /** Places in RESULTS, from the top down. */
  order: number[];
  clicked: number[];
  /** By a knob's key; the rest have their initial values. */
  values: ReadonlyMap<string, number>;
}

/** One slider. It may set several entries of a table. */
export interface Knob {
  key: string;
  label: string;
  initial: number;
  /** The result that it belongs to, if any. */
  result?: number;
}

export interface Playground {
  model: Model;
  fitted: FittedModel;
  log: ClickLog;
  knobs: (Knob & { value: number })[];
  prediction: Record<(typeof PREDICTED)[number], number[]>;
}

const GLOBALS: Record<string, [string, number]> = {
  attraction: ['Click chance', 0.3],
  continuation: ['Reads on (γ)', 0.85],
  exploration: ['Looks on below a clicked vertical', 0.4],
  tau1: ['Reads on after a skip (τ₁)', 0.9],
  tau2: ['Reads on after a poor click (τ₂)', 0.6],
  tau3: ['Reads on after a good click (τ₃)', 0.2],
};

const FALLING = [0.95, 0.7, 0.5, 0.35, 0.25];

function knobOf({ name, by, layout }: Table, place: number, order: number[]): Knob {
  const [base, intent] = name.split('.');
  const knob = (key: string | number, label: string, initial: number, result?: number): Knob => ({
    key: `${name}.${key}`,
    label: intent ? `${label}, ${intent} intent` : label,
    initial,
    result,
  });
  const entry = layout ? place >> 1 : place;
  if (layout && place % 2)
    return knob('v', layout === 'own' ? 'Looks at the vertical result' : 'Reads on to the vertical result', 0.95);
  if (by === 'pair') {
    const role = base as 'attraction' | 'satisfaction';
    if (entry >= order.length) return knob('link', `Next-page link’s ${role}`, role === 'attraction' ? 0.3 : 0.1);
    const result = RESULTS[order[entry]];
    const initial = intent === 'vertical' && role === 'attraction' ? (result.isVertical ? 0.9 : 0.1) : result[role];
    return knob(order[entry], role === 'attraction' ? 'Attraction' : 'Satisfaction', initial, order[entry]);
  }
  if (by === 'rank') {
    return base === 'examination'
      ? knob(entry, `Looks at rank ${entry + 1}`, FALLING[entry])
      : knob(Math.min(entry, 3), `Reads on after a click at rank ${Math.min(entry, 3) + 1}`, 0.6);
  }
  if (by === 'last-click') {
    const rank = range(order.length).findLast((k) => lastClickCell(k, 0) <= entry)!;
    const distance = rank + 1 - (entry - lastClickCell(rank, 0));
    return knob(distance, `Looks ${distance} past a click or the top`, FALLING[distance - 1]);
  }
  return knob(0, ...GLOBALS[base]);
}

/** A model on one list of five results, with its parameters set by sliders. */
export function playgroundOf({ model: id, order, clicked, values }: Setup): Playground {
  const model = parseModel(id, { pageSize: PAGE_SIZE });
  const knobs = new Map<string, Knob & { value: number }>();
  const turn = (knob: Knob): number => {
    knobs.set(knob.key, { ...knob, value: values.get(knob.key) ?? knob.initial });
    return knobs.get(knob.key)!.value;
  };
  const hasIntents = model.components.some(({ intent }) => intent);
  const log = buildLog([
    {
      query: QUERY,
      documents: order.map((result) => RESULTS[result].title),
      clicks: order.map((result) => Number(clicked.includes(result))),
      vertical: order.map((result) => Boolean(RESULTS[result].isVertical)),
      intent: hasIntents ? turn({ key: 'intent', label: 'Wants vertical results', initial: 0.3 }) : 0,
    },
  ]);
  log.vocabulary.featureNames = ['match'];
  log.features = Float32Array.from(order, (result) => RESULTS[result].match);

  const fitted = withParameters(model, log.vocabulary, (table, entry) => turn(knobOf(table, entry, order)));
  model.tables.forEach(({ name, by }, index) => {
    if (isNetwork(by)) fitted.tables[index].network = tower(name, order.length, turn);
  });
  const predicted = predictor(fitted, log)(0);
  const prediction = Object.fromEntries(
    PREDICTED.map((name) => [name, [...predicted[name].subarray(0, order.length)]]),
  );
  // Later pages are predicted given the link's click, so its attraction would move nothing.
  knobs.delete('attraction.link');
  return { model, fitted, log, knobs: [...knobs.values()], prediction: prediction as Playground['prediction'] };
}

/** The simplest tower: a straight line in the logit, through the two points that its sliders give. */
function tower(name: string, ranks: number, turn: (knob: Knob) => number): Network {
  const isAttraction = name === 'attraction';
  const labels = isAttraction
    ? ['Attraction of the best text match', 'Attraction of the worst text match']
    : ['Looks at the first rank', 'Looks at the last rank'];
  const [first, last] = labels.map((label, end) =>
    logit(turn({ key: `${name}.${end}`, label, initial: isAttraction ? [0.7, 0.1][end] : [0.95, 0.25][end] })),
  );
  return {
    kind: 'linear',
    inputs: {
      columns: isAttraction ? [{ name: 'match', mean: 0, deviation: 1 }] : [],
      ranks: isAttraction ? 0 : ranks,
      vertical: false,
    },
    cross: [],
    hidden: [],
    output: {
      weights: Float32Array.from(
        isAttraction ? [(first - last) / 2] : range(ranks).map((k) => first + ((last - first) * k) / (ranks - 1)),
      ),
      bias: Float32Array.of(isAttraction ? (first + last) / 2 : 0),
    },
  };
}
