import { describe, expect, test } from 'vitest';
import { UNSHOWN_CLICK } from '../../src/log/report.ts';
import { lines, read } from './read.ts';

const query = (id, text, hits?, more?) => ({ query_id: id, user_query: text, query_response_hit_ids: hits, ...more });
const event = (name, id, document, ordinal?, more?) => ({
  action_name: name,
  query_id: id,
  event_attributes: { object: { object_id: document }, position: { ordinal } },
  ...more,
});

describe('UBI', () => {
  test('events and queries may come in two files, with bulk lines and older names', async () => {
    const events = lines({ index: { _id: 1 } }, event('click', 'x', 'b'), {
      action_name: 'search',
      event_attributes: null,
    });
    const queries = lines({ index: {} }, query('x', 'q', [], { query_response_objects_ids: ['a', 'b'] }));
    expect((await read([events, queries])).sessions).toEqual(['q: a b*']);
  });

  test('impressions give the list, with each application counting from its own top', async () => {
    const [zero, one] = [{ application: 'zero' }, { application: 'one' }];
    const { sessions } = await read(
      lines(
        query('x', 'q'),
        query('y', 'r'),
        event('impression', 'x', 'b', 1, zero),
        event('impression', 'x', 'a', 0, zero),
        event('impression', 'x', 'a', 0, zero),
        event('impression', 'y', 'c', { index: 1 }, one),
        event('impression', 'y', 'd', { index: 3 }, one),
        event('click', 'y', null, 3, one),
      ),
    );
    expect(sessions).toEqual(['q: a b', 'r: c _ d*']);
  });

  test('under a repeated id, a click goes to the latest earlier list that shows its document', async () => {
    const at = (timestamp) => ({ timestamp });
    const { sessions, report } = await read(
      lines(
        query('x', 'q', ['a'], at(1)),
        query('x', 'q', ['a'], at(2)),
        query('x', 'r', ['b', 'a'], at(5)),
        event('click', 'x', 'a', 1, at(3)),
        event('click', 'x', 'z', 1, at(6)),
      ),
    );
    expect([sessions, report[UNSHOWN_CLICK]]).toEqual([['q: a*', 'r: b a'], 1]);
  });

  test('the actions are counted, and the user chooses which are clicks', async () => {
    const log = lines(
      query('x', 'q', ['a', 'b']),
      event('item_click', 'x', 'a'),
      event('buy', 'x', 'b'),
      event('buy', 'x', 'b'),
    );
    expect(await read(log)).toMatchObject({
      sessions: ['q: a* b'],
      actions: [
        { name: 'buy', count: 2, counted: false },
        { name: 'item_click', count: 1, counted: true },
      ],
    });
    expect((await read(log, { clickActions: ['buy'] })).sessions).toEqual(['q: a b*']);
    await expect(read(log, { clickActions: ['tap'] })).rejects.toThrow('The log has: "buy" 2, "item_click" 1');
  });

  test('clicks without lists are refused with what to log', async () => {
    await expect(read(lines(query('x', 'q'), event('click', 'x', 'a', 1)))).rejects.toThrow('Log every result');
  });
});

test('a Metarank interaction without its ranking is reported', async () => {
  const { sessions, report } = await read(
    lines(
      { event: 'ranking', id: 1, fields: [{ name: 'query', value: 'q' }], items: [{ id: 'a' }] },
      { event: 'interaction', type: 'click', item: 'a' },
      { event: 'interaction', type: 'click', item: 'a', ranking: 2 },
    ),
  );
  expect([sessions, report]).toEqual([['q: a'], { 'clicks that belong to no list, left out': 2 }]);
});

test('all search keys of pyClickModels form the query, in any order', async () => {
  const session = (click) => ({ session: [{ doc: 'a', click }] });
  const { sessions } = await read(
    lines(
      { search_keys: { term: 'q', size: 'L' }, judgment_keys: [session(1), session(0)] },
      { search_keys: { size: 'L', term: 'q' }, judgment_keys: [session(0)] },
    ),
  );
  expect(sessions).toEqual(['size:L|term:q: a*', 'size:L|term:q: a', 'size:L|term:q: a']);
});
