import { blocksOf, CHUNK } from '../../kernels/frame.ts';
import type { Sessions } from '../../log/click-log.ts';
import { pairPlaces } from '../../log/places.ts';
import { searchCounts } from '../../log/statistics.ts';
import { placeTerms } from '../../models/ranker-prior.ts';
import { gather } from '../../util/arrays.ts';
import { clamp, largest } from '../../util/math.ts';
import { NEVER, type Design, type Term } from './regression.ts';

/** All that the prior knows of the pairs before their clicks. */
export interface Profiles {
  firstPair: Int32Array;
  querySessions: Float64Array;
  impressions: Float32Array;
  /** A pair's place is held within these. */
  places: [number, number];
  design: Design;
  /** Each pair's row of the design. Like pairs share one, so that a step needs no exponential per pair. */
  profile: Int32Array;
  /** Each pair's document, numbered from 1; 0 if training shows the document for no second query. */
  document: Int32Array;
  documents: number;
  /** Marks the documents that queries outside these sessions show. */
  isShared?: Uint8Array;
  /** The queries, cut into blocks for the kernels. */
  blocks: number[];
}

/**
 * The intercept, place, its square, and the share of its query's sessions that show the pair. It takes clear evidence
 * to find a ranker worse than chance. No result is rated up for standing at the very bottom, or for being dropped.
 */
const TERMS: Term[] = [
  { precision: 0.1 },
  { precision: 1, unlikely: { sign: 1, precision: 100 } },
  { precision: 1, unlikely: { sign: 1, precision: NEVER } },
  { precision: 1, unlikely: { sign: -1, precision: NEVER } },
];

/** For a coin that is never seen, such as satisfaction. Clicks say so little of it that only the slope is learned. */
export function withSlopeOnly(profiles: Profiles): Profiles {
  const terms = TERMS.map((term, index) => (index < 2 ? term : { precision: NEVER }));
  return { ...profiles, design: { ...profiles.design, terms } };
}

const PLACE_STEPS = 64;
const SHARE_STEPS = 16;

/** Most models that are fitted on the same sessions ask for the same. */
const latest = new WeakMap<Sessions, Profiles>();

export function profilesOf(train: Sessions, places: [number, number], isShared?: Uint8Array): Profiles {
  const known = latest.get(train);
  if (String(known?.places) !== String(places) || known?.isShared !== isShared)
    latest.set(train, findProfiles(train, places, isShared));
  return latest.get(train)!;
}

/** Numbers the documents that are shown for several queries. Without `impressions`, every pair counts as shown. */
export function sharedDocuments(
  pairDocument: Int32Array,
  impressions?: Float32Array,
  isShared?: Uint8Array,
): Pick<Profiles, 'document' | 'documents'> {
  const uses = new Int32Array(largest(pairDocument) + 1);
  for (let pair = 0; pair < pairDocument.length; pair++)
    if (!impressions || impressions[pair]) uses[pairDocument[pair]]++;
  let documents = 1;
  for (let id = 0; id < uses.length; id++) uses[id] = uses[id] > (isShared?.[id] ? 0 : 1) ? documents++ : 0;
  return { document: gather(uses, pairDocument), documents };
}

function findProfiles(train: Sessions, places: [number, number], isShared?: Uint8Array): Profiles {
  const { impressions, place } = pairPlaces(train);
  const { pairs, queries, depth, firstPair, pairDocument } = train.vocabulary;
  const querySessions = searchCounts(train);
  const rowOf = new Int32Array((Math.ceil(PLACE_STEPS * Math.log(depth)) + 2) * (SHARE_STEPS + 1)).fill(-1);
  const rows: number[][] = [];
  const profile = new Int32Array(pairs);
  for (let query = 0; query < queries; query++) {
    for (let pair = firstPair[query]; pair < firstPair[query + 1]; pair++) {
      if (!impressions[pair]) continue;
      const x = Math.round(PLACE_STEPS * clamp(place[pair], places[0], places[1]));
      const share = Math.round(SHARE_STEPS * Math.min(1, impressions[pair] / querySessions[query]));
      const key = x * (SHARE_STEPS + 1) + share;
      if (rowOf[key] < 0) rowOf[key] = rows.push([...placeTerms(x / PLACE_STEPS), share / SHARE_STEPS - 1]) - 1;
      profile[pair] = rowOf[key];
    }
  }
  const { document, documents } = sharedDocuments(pairDocument, impressions, isShared);
  const design = { terms: TERMS, rows };
  return {
    firstPair,
    querySessions,
    impressions,
    places,
    design,
    profile,
    document,
    documents,
    isShared,
    blocks: blocksOf(firstPair, queries, CHUNK),
  };
}
