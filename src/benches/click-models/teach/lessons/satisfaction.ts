import { pairEstimator } from '../../../../evaluate/relevance.ts';
import { fitModel } from '../../../../fit/fit.ts';
import { parseModel } from '../../../../models/parse.ts';
import { byDocument, classroom, LETTERS, topOf, type Lesson } from './lesson.ts';

export const satisfaction: Lesson = {
  id: 'satisfaction',
  title: 'Attraction against satisfaction',
  steps: [
    {
      title: 'Two questions',
      text: 'DBN asks two things of a result. Does its title draw a click? That is attraction. Does the page behind it end the search? That is satisfaction. Document A has a wonderful title and, for now, a good page.',
    },
    {
      title: 'Make it clickbait',
      text: 'The title stays the same, so A is clicked as often as before.',
      task: 'Lower A’s satisfaction to 0.1, and see which document is the most relevant.',
    },
    {
      title: 'How DBN can tell',
      text: 'The log does not record disappointment. But a disappointed user comes back and clicks something else, so A is seldom the last click of a session.',
    },
  ],
  point: 'Relevance is attraction times satisfaction. What happens after a click says as much as the click.',
  slider: { label: 'True satisfaction of A', min: 0.05, max: 0.95, step: 0.05, start: 0.8, goal: 0.1 },
  async run(ofFirst, seed) {
    const tables = {
      attraction: [0.75, 0.5, 0.35, 0.3, 0.4, 0.25],
      satisfaction: [ofFirst, 0.8, 0.5, 0.4, 0.5, 0.3],
      continuation: [0.9],
    };
    const { log } = classroom('dbn', tables, 0.3, seed);
    const estimate = pairEstimator((await fitModel(parseModel('dbn'), log)).fitted, log);
    const [attraction, satisfied, relevance] = (['attraction', 'satisfaction', 'relevance'] as const).map((name) =>
      LETTERS.map((_, pair) => estimate(pair)[name]!.mean),
    );
    return {
      says: `DBN finds ${LETTERS[topOf(attraction)]} the most attractive, and ${LETTERS[topOf(relevance)]} the most relevant.`,
      figures: { mostAttractive: topOf(attraction), mostRelevant: topOf(relevance) },
      chart: {
        title: 'DBN’s estimates',
        kind: 'bar',
        x: 'Document',
        y: 'Probability',
        series: [
          { name: 'Attraction', style: 'dcm', points: byDocument(attraction) },
          { name: 'Satisfaction', style: 'ubm', points: byDocument(satisfied) },
          { name: 'Relevance', style: 'dbn', points: byDocument(relevance) },
        ],
      },
    };
  },
};
