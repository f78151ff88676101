import { range, sigmoid } from '../../../util/math.ts';
import { gaussian, randomInteger, seeded, shuffle } from '../../../util/random.ts';
import { weightedDraw } from '../draws.ts';
import { featuresFrom, type Interactions } from './interactions.ts';

const GENRES = ['Comedy', 'Crime', 'Documentary', 'Fantasy', 'Horror', 'Romance', 'Science fiction', 'Western'];
const FIRST_WORDS = `Amber Broken Crimson Distant Electric Final Golden Hidden Iron Jagged Kindly Lonely Midnight
  Northern Open Paper Quiet Restless Silver Tall Unseen Velvet Wild Young Winter`.split(/\s+/);
const SECOND_WORDS = `Anchor Bridge Canyon Door Engine Forest Garden Harbour Island Journey Kingdom Lantern Mirror
  Night Orchard Promise Quarry River Signal Tower Umbrella Valley Window Yard`.split(/\s+/);
const SERIES_LENGTH = 4;

export const SAMPLE_NAME = 'Simulated film ratings';

/**
 * Simulated viewers of invented films. A film is shown in proportion to its promotion, which has nothing to do with
 * its quality, and is watched if it suits the viewer. Films come in series that tend to be watched in order, which
 * gives sequence models something to find.
 */
export function sampleInteractions(users = 500, items = 600, seed = 1): Interactions {
  const random = seeded(seed, 80);
  const genre = range(items).map((item) => Math.floor(item / SERIES_LENGTH) % GENRES.length);
  const quality = range(items).map(() => 0.5 * gaussian(random));
  const promotion = shuffle(range(items), random).map((place) => (place + 5) ** -0.9);
  const show = weightedDraw(promotion, random);
  const favourite = range(users).map(() => randomInteger(random, GENRES.length));
  const events = range(users).flatMap((user) => {
    const taste = GENRES.map((_, index) => 0.9 * gaussian(random) + (index === favourite[user] ? 2 : -3.5));
    const watched = new Map<number, number>();
    const wanted = Math.min(items / 4, 15 + randomInteger(random, 25));
    for (let last = -1; watched.size < wanted;) {
      const goesOn = (last + 1) % SERIES_LENGTH > 0 && last + 1 < items && random() < 0.45;
      const item = goesOn ? last + 1 : show();
      const appeal = taste[genre[item]] + quality[item];
      last = -1;
      if (watched.has(item) || !(goesOn || random() < sigmoid(appeal))) continue;
      watched.set(item, Math.max(1, Math.min(5, Math.round(3.3 + 0.4 * appeal + 0.7 * gaussian(random)))));
      last = item;
    }
    return [...watched].map(([item, rating], time) => ({ user, item, rating, time }));
  });
  const names = shuffle(
    FIRST_WORDS.flatMap((first) => SECOND_WORDS.map((second) => `${first} ${second}`)),
    random,
  );
  // Most viewers join the club of their favourite genre.
  const club = favourite.map((own) => (random() < 0.7 ? own : randomInteger(random, GENRES.length)));
  return {
    name: SAMPLE_NAME,
    userIds: range(users).map((user) => String(user + 1)),
    itemIds: range(items).map((item) => String(item + 1)),
    titles: range(items).map((item) => {
      const name = names[Math.floor(item / SERIES_LENGTH) % names.length];
      return `${name}${['', ' II', ' III', ' IV'][item % SERIES_LENGTH]} (${GENRES[genre[item]]})`;
    }),
    user: Int32Array.from(events, ({ user }) => user),
    item: Int32Array.from(events, ({ item }) => item),
    rating: Float32Array.from(events, ({ rating }) => rating),
    time: Float64Array.from(events, ({ time }) => time),
    itemFeatures: featuresFrom(genre.map((index) => new Map([[GENRES[index], 1]]))),
    userFeatures: featuresFrom(club.map((index) => new Map([[GENRES[index], 1]]))),
  };
}
