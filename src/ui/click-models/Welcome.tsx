import type { ReactNode } from 'react';
import { SAMPLES } from '../../simulate/samples.ts';
import { FilePicker } from '../kit/Files.tsx';
import { RecentWork } from '../kit/RecentWork.tsx';
import { loadLog, openExample, openFiles } from './state/loading.ts';

export function Welcome(): ReactNode {
  return (
    <div className="welcome stack">
      <h1>See what your clicks say, and what to fix</h1>
      <p className="muted lead">
        Click Lab reads a search log, and tells how users browse, which results stand too low, and whether a new ranking
        is better. It all runs in this browser: nothing is uploaded.
      </p>
      <div className="drop-zone">
        <strong>Drop a click log anywhere on this page</strong>
        <FilePicker label="Choose files" primary onFiles={openFiles} />
        <p className="muted small">
          A log says which results each search showed, and which were clicked: one table, impressions with their clicks,
          a stream of events, or totals. CSV, JSON Lines, Parquet or Excel, packed or not. Exports of OpenSearch UBI,
          GA4, Algolia, Elastic and others are recognised.
        </p>
      </div>
      <RecentWork isOpen />
      <h2>Or try a simulated sample</h2>
      <div className="samples">
        {SAMPLES.map(({ id, label, about }) => (
          <button key={id} onClick={() => loadLog({ sample: id })}>
            <strong>{label}</strong>
            <span className="muted small">{about}</span>
          </button>
        ))}
        <button onClick={openExample}>
          <strong>A shop’s export</strong>
          <span className="muted small">With devices, dates, baskets, titles and a new ranking to test.</span>
        </button>
      </div>
      <p className="muted">
        New to click models? <a href="#bench=learn">Play with one</a>, or take a{' '}
        <a href="#bench=learn&learn=lessons">short lesson</a>. No log yet?{' '}
        <a href="#bench=learn&learn=lists">Simulate clicks on your own lists</a>.
      </p>
    </div>
  );
}
