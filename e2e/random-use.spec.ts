import { fit, judgments, readLog } from '../dist/node/index.js';
import { randomInteger, seeded } from '../src/util/random.ts';
import { drop, expect, test } from './fixtures.ts';
import { finished, rowsOf, sessionsShown } from './lab.ts';

/** More seeds search further: `CLICKLAB_RANDOM_SEEDS=40 npx playwright test random-use`. */
const SEEDS = Number(process.env.CLICKLAB_RANDOM_SEEDS ?? 2);
const [ROUNDS, STEPS] = [4, 4];

/** Simulated logs of one name, which their numbers of sessions tell apart. */
const LOGS = new Map(
  [3000, 4000, 5000].map((sessions) => {
    const random = seeded(sessions);
    const lines = Array.from({ length: sessions }, (_, n) => {
      const documents = Array.from({ length: 5 }, (_, k) => (k + randomInteger(random, 2) * 5 + (n % 3)) % 10);
      const clicks = documents.map((document, k) => Number(random() < (sessions / 6000 - document / 25) / (k + 1)));
      return `${n}\tq${n % 20}\t0\t0\t${JSON.stringify(documents.map(String))}\t[${Array(5).fill(false)}]\t[${clicks}]\n`;
    });
    return [sessions, lines.join('')];
  }),
);
const SETTINGS = {
  models: ['pbm,dbn', 'ubm,dctr', 'pbm,dcm,gctr'],
  'test-share': [0.1, 0.3],
  prior: ['ranker', 'shared'],
};

const setLink = (page, name, value) =>
  page.evaluate(
    ([name, value]) => {
      const others = location.hash
        .slice(1)
        .split('&')
        .filter((part) => part && !part.startsWith(`${name}=`));
      location.hash = [...others, `${name}=${value}`].join('&');
    },
    [name, value],
  );

/** Presses one of the controls that are there at this moment, without waiting for any. */
const press = (page, selector, text, share = 0) =>
  page.evaluate(
    ([selector, text, share]) => {
      const found = [...document.querySelectorAll(selector)].filter((one) => one.textContent.includes(text));
      found[Math.floor(share * found.length)]?.click();
    },
    [selector, text, share],
  );

const linkOf = (page) => new URLSearchParams(new URL(page.url()).hash.slice(1));

/** The page has come to rest on the library's figures for the log and the settings that it shows. */
async function expectTrueFigures(page) {
  const link = linkOf(page);
  const sessions = await sessionsShown(page);
  const log = await readLog(LOGS.get(sessions) ?? '');
  const prior = link.has('prior') ? { prior: link.get('prior') } : {};
  const testShare = link.has('test-share') ? { testShare: Number(link.get('test-share')) } : {};
  if (link.get('view') === 'judgments') {
    const [{ rating, impressions }] = await judgments(log, { ...prior, grading: 'raw' });
    const first = page.getByRole('table', { name: 'Judgments' }).locator('tbody tr:first-child > *');
    expect((await first.allTextContents()).slice(2, 4)).toEqual([rating.toFixed(5), String(impressions)]);
  } else {
    const { models } = await fit(log, { models: link.get('models').split(','), ...prior, ...testShare });
    const shown = [...(await rowsOf(page)).values()].map(([logLikelihood]) => logLikelihood);
    expect(shown.sort()).toEqual(models.map(({ logLikelihood }) => logLikelihood.toFixed(5)).sort());
  }
  return sessions;
}

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`after drops, changes, cancels and reloads at random moments, the figures are the shown log’s (seed ${seed})`, async ({
    page,
  }) => {
    const random = seeded(seed);
    const oneOf = (all) => all[randomInteger(random, all.length)];
    /** The log that must be shown in the end, while nothing has called it off. */
    let due;
    const dropLog = () => drop(page, { name: 'log.tsv', content: LOGS.get((due = oneOf([...LOGS.keys()]))) });
    const change = () => {
      const name = oneOf(Object.keys(SETTINGS));
      return setLink(page, name, oneOf(SETTINGS[name].filter((value) => String(value) !== linkOf(page).get(name))));
    };
    const callsOff = (act) => () => ((due = undefined), act());
    const actions = [
      dropLog,
      dropLog,
      change,
      change,
      change,
      () => setLink(page, 'view', oneOf(['compare', 'judgments', 'documents', 'fixes'])),
      callsOff(() => press(page, 'button', 'Cancel', random())),
      callsOff(() => press(page, '.recent a', '', random())),
      callsOff(() => press(page, 'button', 'Close log')),
      callsOff(() => page.reload()),
    ];
    const logsById = new Map();
    await page.goto('#models=pbm,dbn&judge-grading=raw');
    for (let round = 0; round < ROUNDS; round++) {
      // A reload would mend what went wrong before it, so each round ends on work that interrupts other work.
      const steps = Array.from({ length: STEPS }, () => oneOf(actions));
      const ending = oneOf([
        [change, change],
        [dropLog, change],
        [change, dropLog],
        [dropLog, dropLog],
      ]);
      for (const act of [...steps, ...ending]) {
        await act();
        await page.waitForTimeout(400 * random() ** 2);
      }
      const last = oneOf(['compare', 'compare', 'judgments']);
      if (linkOf(page).get('view') !== 'judgments') await setLink(page, 'view', last);
      await expect(async () => {
        await expect(page.getByRole('progressbar')).toHaveCount(0, { timeout: 5000 });
        if (!(await sessionsShown(page)) && !due) await dropLog();
        for (const resume of ['Fit the rest', 'Work out the ratings']) await press(page, 'button', resume);
        const sessions = await expectTrueFigures(page);
        expect(sessions).toBe(due ?? sessions);
        await expect(page.getByRole('alert')).toHaveCount(0, { timeout: 100 });
        // The link names the shown log, or a notice says that it does not.
        if (await page.getByText('This link was made on').count()) return;
        const id = linkOf(page).get('file-id');
        expect(id).toMatch(/^\w+-\w+$/);
        expect(logsById.get(id) ?? sessions).toBe(sessions);
        logsById.set(id, sessions);
      }).toPass({ timeout: 40_000, intervals: [200] });
    }
  });
}

test('a cancel straight after a change of settings leaves no figure of the last ones', async ({ page }) => {
  await page.goto('#models=pbm');
  await drop(page, { name: 'log.tsv', content: LOGS.get(3000) });
  await expect(page.getByText('Fitted on 2,400 sessions')).toBeVisible();
  await finished(page);
  await page.evaluate(() => {
    const cancel = () => [...document.querySelectorAll('button')].find(({ textContent }) => textContent === 'Cancel');
    const observer = new MutationObserver(() => cancel() && (observer.disconnect(), cancel().click()));
    observer.observe(document.body, { childList: true, subtree: true });
    location.hash += '&test-share=0.5';
  });
  await expect(page.getByText('Cancelled, with 0 of 1 model')).toBeVisible();
  expect(await page.getByText('Fitted on 2,400 sessions').count()).toBe(0);
  await page.getByRole('button', { name: 'Fit the rest' }).click();
  await expect(page.getByText('Fitted on 1,500 sessions')).toBeVisible();
});
