import type { FeedbackOptions } from './feedback.ts';
import type { WorldOptions } from './world.ts';

/** A ranker as in production: it knows much of the relevance, and moves a result by only a rank or two. */
export const GOOD_RANKER = { skill: 0.7, shuffle: 0.15 };

/** A simulated log to try the lab on. */
export interface Sample {
  id: string;
  label: string;
  about: string;
  world: Partial<WorldOptions> | FeedbackOptions;
}

const words = (text: string): string[] => text.split(',');
const combining =
  (firsts: string[], seconds: string[]) =>
  (query: number): string =>
    `${firsts[(query + Math.floor(query / seconds.length)) % firsts.length]} ${seconds[query % seconds.length]}`;

const PLACES = words(
  'lisbon,kyoto,oslo,nairobi,quito,hanoi,perth,tunis,riga,lima,porto,cusco,bergen,split,accra,busan,leeds,turin,malmo,cork',
);
const NEEDS = words(
  'weather,hotels,metro map,museums,airport,day trips,food,history,beaches,flights,markets,parks,nightlife,jobs,rent,festivals,photos,hiking,cafes,trains',
);
const SITES = words('atlas,wiki,guide,news,forum,city,travel,blog,review,maps,daily,local,tips,video');
const STYLES = words(
  'oak,steel,linen,compact,folding,vintage,cordless,ceramic,outdoor,bamboo,leather,glass,kids,modular,wool,copper,marble,slim,large,cotton',
);
const GOODS = words(
  'desk,lamp,chair,shelf,kettle,rug,mirror,basket,stool,clock,vase,tray,bench,fan,bowl,cabinet,hook,planter,table,bin',
);

const travel = {
  queryName: combining(PLACES, NEEDS),
  documentName: (query: number, candidate: number): string =>
    `${SITES[(candidate + query) % SITES.length]}.example/${combining(PLACES, NEEDS)(query).replaceAll(' ', '-')}`,
};

const shop = {
  queryName: combining(STYLES, GOODS),
  documentName: (query: number, candidate: number): string => `SKU-${10_000 + 14 * query + candidate}`,
};

export const SAMPLES: Sample[] = [
  {
    id: 'web',
    label: 'Web search',
    about: 'Users read from the top and leave when satisfied.',
    world: { ...GOOD_RANKER, model: 'dbn', sessions: 30_000, queries: 300, ...travel },
  },
  {
    id: 'shop',
    label: 'Online shop',
    about: 'Users glance over the list. With feature columns and grades.',
    world: {
      ...GOOD_RANKER,
      model: 'pbm',
      sessions: 15_000,
      queries: 400,
      features: true,
      ...shop,
    },
  },
  {
    id: 'verticals',
    label: 'Images and news',
    about: 'Some users want the vertical results mixed into the list.',
    world: { ...GOOD_RANKER, model: 'dbn-ia', sessions: 15_000, queries: 60, ...travel },
  },
  {
    id: 'feedback',
    label: 'A ranker that learns',
    about: 'It boosts what was clicked, which misleads a plain analysis.',
    world: { boost: 1, sessions: 40_000, queries: 400, depth: 10, positionBias: 0.8, seed: 1, ...shop },
  },
];
