import type { ReactNode } from 'react';
import { ROBOT_COLUMNS } from '../../../benches/click-models/decisions/tables.ts';
import { describeJoin } from '../../../formats/warnings.ts';
import type { FileSource } from '../../../benches/click-models/workbench/source.ts';
import { describeOddity } from '../../../log/report.ts';
import { counted, formatBytes, formatCount } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank, strokeAt } from '../../charts/series.ts';
import { withoutFlags } from '../../import/choices.ts';
import { ImportOptions } from '../../import/ImportOptions.tsx';
import { Card } from '../../kit/Card.tsx';
import { FilePicker } from '../../kit/Files.tsx';
import { Notice } from '../../kit/Notice.tsx';
import { useStore } from '../../kit/store.ts';
import { lab, type LoadedLog } from '../state/lab.ts';
import { loadLog, openFiles } from '../state/loading.ts';
import { Checks } from '../Checks.tsx';
import { TextTable } from './TextTable.tsx';

export default function LogView({ log: { source, summary } }: { log: LoadedLog }): ReactNode {
  const { split } = useStore(lab);
  const { statistics, oddities, labels, featureNames } = summary;
  const rates = statistics.clickRateByRank.map((rate, k) => (statistics.impressionsByRank[k] ? rate : NaN));
  const isDoubtful = summary.table?.safe === false || summary.alarms.length > 0;
  const reading = 'files' in source && (
    <Card title="How the files are read">
      <ImportOptions
        table={summary.table}
        actions={summary.actions}
        regions={summary.regions}
        overview={summary.overview}
        foldable={summary.foldable}
        files={source.files}
        onMappingFile={openFiles}
        options={source.options}
        onApply={(options) => loadLog({ ...source, options })}
      />
    </Card>
  );
  return (
    <>
      {isDoubtful && reading}
      {split && (
        <Checks
          checks={split.bias.checks}
          remedy={split.bias.reliable ? undefined : split.bias.swapPlan?.text}
          isOpen
        />
      )}
      <div className="grid">
        <Card title="Health check" help="What this log can and cannot tell.">
          {split?.health
            .filter(({ topic }) => topic !== 'reading' && topic !== 'checks')
            .map(({ isWarning, text }) => (
              <Notice key={text} kind={isWarning ? 'warning' : 'info'}>
                {text}
              </Notice>
            ))}
        </Card>
        {split && split.bias.robots.length > 0 && (
          <Card
            title="Robots"
            help="Users who behave as no person does, and those whose repeated clicks would decide a rating alone."
          >
            <TextTable label="Robots" columns={ROBOT_COLUMNS} rows={split.bias.robots} />
          </Card>
        )}
        <Chart
          title="Click rate by rank"
          help="It falls for two reasons: users look less at low ranks, and worse documents stand there. Click models tell the two apart."
          series={[{ name: 'Click rate', ...strokeAt(0), points: byRank(rates) }]}
          x={{ title: 'Rank' }}
          y={{ title: 'Click rate', min: 0, percent: true }}
        />
        <Card title="Import report" help={`Read as: ${summary.formatLabel}.`}>
          <ul className="report">
            {summary.join && <li>{describeJoin(summary.join)}.</li>}
            {oddities.map((oddity) => (
              <li key={oddity.kind}>{withoutFlags(describeOddity(oddity))}</li>
            ))}
            {!oddities.length && <li>Nothing was left out or changed.</li>}
            {labels && (
              <li>{`${formatCount(labels.matched)} of ${counted(labels.read, 'label')} name a pair of the log.`}</li>
            )}
            {summary.titles && <li>{counted(summary.titles, 'document')} have a title.</li>}
            {featureNames.length > 0 && <li>Feature columns: {featureNames.join(', ')}.</li>}
          </ul>
        </Card>
        {'files' in source && <Files source={source} />}
      </div>
      {!isDoubtful && reading}
    </>
  );
}

const KINDS = { files: 'log', testFiles: 'test', labelFiles: 'labels', titleFiles: 'titles' };

function Files({ source }: { source: FileSource }): ReactNode {
  const change = (kind: keyof typeof KINDS, files: File[]): Promise<void> => loadLog({ ...source, [kind]: files });
  return (
    <Card
      title="Files"
      help="With a test file, the whole log is for training. Labels are editorial grades, as a table of query, document and grade or as TREC qrels. Titles are a table of document id and title."
    >
      <ul className="report">
        {(Object.keys(KINDS) as (keyof typeof KINDS)[]).flatMap((kind) =>
          source[kind]?.map((file, index) => (
            <li key={`${kind} ${index}`}>
              {file.name}{' '}
              <span className="muted">
                ({KINDS[kind]}, {formatBytes(file.size)})
              </span>{' '}
              {(kind !== 'files' || source.files.length > 1) && (
                <button
                  className="quiet underlined"
                  aria-label={`Remove ${file.name}`}
                  onClick={() => change(kind, source[kind]!.toSpliced(index, 1))}
                >
                  Remove
                </button>
              )}
            </li>
          )),
        )}
      </ul>
      <div className="row">
        <FilePicker label="Add a test file" onFiles={(files) => change('testFiles', [...source.testFiles, ...files])} />
        <FilePicker label="Add labels" onFiles={(files) => change('labelFiles', [...source.labelFiles, ...files])} />
        <FilePicker
          label="Add titles"
          onFiles={(files) => change('titleFiles', [...(source.titleFiles ?? []), ...files])}
        />
        <FilePicker label="Add to the log" onFiles={(files) => change('files', [...source.files, ...files])} />
      </div>
    </Card>
  );
}
