import { lazy, useEffect, type ReactNode } from 'react';
import { Boundary } from '../kit/Boundary.tsx';
import { Card } from '../kit/Card.tsx';
import { DropAnywhere } from '../kit/Files.tsx';
import { useHashValues } from '../kit/hash-fields.ts';
import { LinkedData } from '../kit/LinkedData.tsx';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { RecentWork } from '../kit/RecentWork.tsx';
import { useStore } from '../kit/store.ts';
import { followLink } from './state/follow-link.ts';
import { lab, nameOf, SETTINGS } from './state/lab.ts';
import { cancelLoading, closeRanking, keeper, loadLog, openFiles } from './state/loading.ts';
import { Welcome } from './Welcome.tsx';
import './clicks.css';

const Dashboard = lazy(() => import('./Dashboard.tsx'));
const ImportOptions = lazy(async () => ({ default: (await import('../import/ImportOptions.tsx')).ImportOptions }));
const SavedCard = lazy(() => import('./SavedCard.tsx'));

export function ClickBench(): ReactNode {
  const { log, loading, mapping, nextMapping, saved, ranking, error, warning } = useStore(lab);
  const { shown } = useStore(keeper);
  // For its notices of bad values.
  useHashValues(SETTINGS);
  useEffect(() => void followLink(), []);
  const isLoading = Boolean(loading);
  useEffect(() => {
    // The charts' code loads while the log is read, and not once the fits need every core. A failure shows later.
    if (isLoading) Promise.all([import('./Dashboard.tsx'), import('./views/CompareView.tsx')]).catch(() => undefined);
  }, [isLoading]);
  return (
    <div className="stack">
      <DropAnywhere label="Drop a click log, or a ranking to test" onFiles={openFiles} />
      {error && (
        <Notice kind="error" onDismiss={() => lab.set({ error: undefined })}>
          {error}
        </Notice>
      )}
      {warning && (
        <Notice kind="warning" onDismiss={() => lab.set({ warning: undefined })}>
          {warning}
        </Notice>
      )}
      <LinkedData keeper={keeper} shown={log && nameOf(log.source)} />
      {nextMapping && (
        <Notice onDismiss={() => lab.set({ nextMapping: undefined })}>
          The next log that you open will be read with the mapping <strong>{nextMapping.name}</strong>.
        </Notice>
      )}
      {ranking && !log && !loading && (
        <Notice onDismiss={closeRanking}>
          <strong>{ranking[0].name}</strong> is a ranking, with no clicks. Open the click log to test it on.
        </Notice>
      )}
      {loading && <Progress label={`Reading ${loading.name}`} share={loading.share} onCancel={cancelLoading} />}
      {mapping && (
        <Card
          title={`Which column of ${nameOf(mapping.source)} is which?`}
          actions={<button onClick={() => lab.set({ mapping: undefined })}>Cancel</button>}
        >
          <Boundary>
            <ImportOptions
              table={mapping.table}
              files={mapping.source.files}
              onMappingFile={openFiles}
              options={mapping.source.options}
              onApply={(options) => loadLog({ ...mapping.source, options })}
            />
          </Boundary>
        </Card>
      )}
      {saved && (
        <Boundary>
          <SavedCard saved={saved} hasLog={Boolean(log)} />
        </Boundary>
      )}
      {log ? (
        <Boundary>
          <Dashboard log={log} />
          <RecentWork shownId={shown?.id} />
        </Boundary>
      ) : (
        <Welcome />
      )}
    </div>
  );
}
