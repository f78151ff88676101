import { useEffect, type ReactNode } from 'react';
import { LESSON_RUNS } from '../../benches/rankers/lesson.ts';
import { ImportOptions } from '../import/ImportOptions.tsx';
import { Card } from '../kit/Card.tsx';
import { DropAnywhere, FilePicker, FolderPicker } from '../kit/Files.tsx';
import { setHash } from '../kit/hash.ts';
import { useLinkChoice } from '../kit/link-problems.ts';
import { LinkedData } from '../kit/LinkedData.tsx';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { RecentWork } from '../kit/RecentWork.tsx';
import { useStore } from '../kit/store.ts';
import { Comparison } from './Comparison.tsx';
import { cancelReading, dataStore, keeper, openDataFiles, openFiles, openSample } from './data-store.ts';
import './rankers.css';
import { RawClicksLesson } from './RawClicksLesson.tsx';

/** The link holds the lesson's step, from 1. */
const showLesson = (step: number | null): void => setHash({ 'rank-lesson': step, 'rank-lesson-bias': null });

const STEPS = LESSON_RUNS.map((_, step) => String(step + 1));

function onFiles(files: File[]): void {
  showLesson(null);
  void openFiles(files);
}

export default function RankersBench(): ReactNode {
  const { data, isReading, error, mapping } = useStore(dataStore);
  const { shown } = useStore(keeper);
  const lesson = useLinkChoice('rank-lesson', STEPS);

  useEffect(() => void keeper.start(), []);

  const isLesson = lesson !== undefined;

  return (
    <div className="stack">
      <DropAnywhere label="Drop ranking data, a click log with features, or a saved ranker" onFiles={onFiles} />
      <header className="row spread">
        <div>
          <h1>Learn to rank from biased clicks</h1>
          <p className="muted">Drop graded documents (SVMlight, LETOR, ULTRA) or a click log with feature columns.</p>
        </div>
        <div className="row controls">
          <FilePicker label="Open files" primary={!isLesson} onFiles={onFiles} />
          <FolderPicker label="Open a folder" onFiles={onFiles} />
          {!isLesson && data?.format !== 'sample' && <button onClick={openSample}>Use the sample</button>}
          <button onClick={() => showLesson(isLesson ? null : 1)}>
            {isLesson ? 'Leave the lesson' : 'Lesson: raw clicks'}
          </button>
        </div>
      </header>
      {!isLesson && <LinkedData keeper={keeper} shown={data?.format === 'sample' ? 'the sample' : data?.name} />}
      {error && (
        <Notice kind="error" onDismiss={() => dataStore.set({ error: undefined })}>
          {error}
        </Notice>
      )}
      {mapping && (
        <Card
          title={`Name the columns of ${mapping.table.file}`}
          actions={<button onClick={() => dataStore.set({ mapping: undefined })}>Cancel</button>}
        >
          <ImportOptions
            table={mapping.table}
            options={mapping.options}
            onApply={(options) => openDataFiles(mapping.files, options)}
          />
        </Card>
      )}
      {isReading && !isLesson && <Progress label="Reading the data" onCancel={cancelReading} />}
      {isLesson ? (
        <RawClicksLesson step={Number(lesson) - 1} onStep={(next) => showLesson(next + 1)} />
      ) : (
        data && <Comparison data={data} />
      )}
      {!isLesson && <RecentWork shownId={shown?.id} />}
    </div>
  );
}
