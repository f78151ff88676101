// Brute force: tosses every coin of a model's story both ways. It shares no computation with the engine.

/** Which entry of a table a result reads. */
function entryOf(table, size, list, k, lastClick) {
  const { rank, pair, grade, hash } = list[k];
  const firstVertical = list.find(({ vertical }) => vertical)?.rank;
  const entry = {
    global: 0,
    rank,
    'last-click': (rank * (rank + 1)) / 2 + lastClick,
    'first-vertical': firstVertical,
    pair,
    quotient: pair,
    grade: grade + 1,
    hashed: (hash >>> 0) % size,
  }[table.by];
  if (entry === undefined) return k;
  return table.layout ? 2 * entry + Number(Boolean(list[table.layout === 'own' ? k : k + 1]?.vertical)) : entry;
}

/**
 * For each click pattern, such as "0100": its probability, and the expectations given it of examination and of each
 * coin's trials and successes. `values` holds the probabilities of each table.
 */
export function enumerate(model, values, list, intent) {
  const patterns = new Map();
  const finish = ({ chance, clicks, examined, tosses }) => {
    if (!patterns.has(clicks)) patterns.set(clicks, { chance: 0, examined: list.map(() => 0), counts: new Map() });
    const pattern = patterns.get(clicks);
    pattern.chance += chance;
    [...examined].forEach((flag, k) => (pattern.examined[k] += chance * Number(flag)));
    for (let toss = tosses; toss; toss = toss.earlier) {
      const [trials, successes] = pattern.counts.get(toss.coin) ?? [0, 0];
      pattern.counts.set(toss.coin, [trials + chance, successes + chance * toss.outcome]);
    }
  };
  const toss = (path, p, coin, next) => {
    for (const outcome of [1, 0]) {
      const chance = path.chance * (outcome ? p : 1 - p);
      if (chance > 0)
        next({ ...path, chance, tosses: coin ? { coin, outcome, earlier: path.tosses } : path.tosses }, outcome);
    }
  };
  const seen = (path, examined, click) => ({
    ...path,
    clicks: path.clicks + click,
    examined: path.examined + examined,
  });

  const browse = ({ family, roles }, start) => {
    const coin = (role, k, lastClick, path, next) => {
      if (typeof roles[role] !== 'string') return toss(path, roles[role] ?? 1, null, next);
      const table = model.tables.findIndex(({ name }) => name === roles[role]);
      const entry = entryOf(model.tables[table], values[table].length, list, k, lastClick);
      toss(path, values[table][entry], `${table} ${entry}`, next);
    };
    const position = (path, k, lastClick, clickedVertical) => {
      if (k === list.length) return finish(path);
      const decide = (path, isExamined) => {
        if (!isExamined) return position(seen(path, 0, 0), k + 1, lastClick, clickedVertical);
        coin('attraction', k, lastClick, path, (path, click) =>
          position(
            seen(path, 1, click),
            k + 1,
            click ? list[k].rank + 1 : lastClick,
            clickedVertical || (click && list[k].vertical),
          ),
        );
      };
      coin('examination', k, lastClick, path, (path, looks) => {
        if (!clickedVertical || list[k].vertical) return decide(path, looks);
        coin('exploration', k, lastClick, path, (path, explores) => decide(path, looks && explores));
      });
    };
    const chain = (path, k, isReading) => {
      if (k === list.length) return finish(path);
      if (!isReading) return chain(seen(path, 0, 0), k + 1, false);
      coin('attraction', k, 0, path, (before, click) => {
        const path = seen(before, 1, click);
        const onward = (role, path) => coin(role, k, 0, path, (path, goesOn) => chain(path, k + 1, goesOn));
        if (k === list.length - 1) return finish(path);
        if (!click) return onward('afterSkip', path);
        coin('satisfaction', k, 0, path, (path, isSatisfied) =>
          onward(isSatisfied ? 'afterSatisfied' : 'afterUnsatisfied', path),
        );
      });
    };
    if (family === 'position') position(start, 0, 0, false);
    else chain(start, 0, true);
  };

  const mixture = model.tables.findIndex(({ by }) => by === 'part');
  const enter = (path, part) => {
    for (const component of model.components.filter((candidate) => candidate.part === part)) {
      const share = { web: 1 - intent, vertical: intent }[component.intent] ?? 1;
      browse(component, { ...path, chance: path.chance * share });
    }
  };
  const choose = (path, part) => {
    if (part === model.parts.length - 1) return enter(path, part);
    toss(path, values[mixture][part], `${mixture} ${part}`, (path, isIt) =>
      isIt ? enter(path, part) : choose(path, part + 1),
    );
  };
  choose({ chance: 1, clicks: '', examined: '', tosses: null }, 0);

  for (const pattern of patterns.values()) {
    pattern.examined = pattern.examined.map((value) => value / pattern.chance);
    for (const [coin, counts] of pattern.counts)
      pattern.counts.set(
        coin,
        counts.map((value) => value / pattern.chance),
      );
  }
  return patterns;
}
