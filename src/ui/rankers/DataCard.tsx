import type { ReactNode } from 'react';
import { describeOddity } from '../../log/report.ts';
import { usableQueries, type Dataset, type Part } from '../../benches/rankers/data/dataset.ts';
import { formatCount } from '../../util/text.ts';
import { ImportOptions } from '../import/ImportOptions.tsx';
import { Card } from '../kit/Card.tsx';
import { Facts } from '../kit/Facts.tsx';
import { FilePicker } from '../kit/Files.tsx';
import { Control } from '../kit/Form.tsx';
import { Messages } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { addTestFiles, dataStore, openDataFiles } from './data-store.ts';

const PART_LABELS = { train: 'Training', valid: 'Validation', test: 'Test' };
const PART_CHOICES = Object.entries(PART_LABELS).map(([value, label]) => ({ value, label }));

const ABOUT: Record<Dataset['format'], string> = {
  sample: 'Simulated queries. The logging ranker, whose lists users saw, trusts popularity too much.',
  svmlight: 'Graded documents in SVMlight format. Their clicks are simulated.',
  ultra: 'Graded documents in ULTRA’s format. Their clicks are simulated.',
  log: 'A log of real clicks. Each list that was shown counts as a query.',
};

export function DataCard({ data }: { data: Dataset }): ReactNode {
  const { files, options } = useStore(dataStore);
  const count = (part: Part): string => formatCount(usableQueries(data, part).length);
  const lacks = (part: Part): boolean => files.length > 0 && files.every((file) => file.part !== part);
  const heldOut = [lacks('valid') && 'validation', lacks('test') && 'testing']
    .filter(Boolean)
    .join(' and another for ');
  return (
    <Card
      title={`Data: ${data.name}`}
      help={`${ABOUT[data.format]}${heldOut && ` A fifth of the training queries is held out for ${heldOut}.`}`}
      actions={lacks('test') && <FilePicker label="Add a test file" onFiles={addTestFiles} />}
    >
      <Facts
        facts={{
          'Training queries': count('train'),
          'Validation queries': count('valid'),
          'Test queries': count('test'),
          Documents: formatCount(data.grades.length),
          Features: formatCount(data.featureNames.length),
          Grades: data.hasGrades ? `0 to ${data.maxGrade}` : 'none',
        }}
      />
      {files.length > 1 && (
        <div className="fields controls">
          {files.map((one, index) => (
            <Control
              key={index}
              field={{ kind: 'choice', label: one.file.name, choices: PART_CHOICES }}
              value={one.part}
              onChange={(part) => openDataFiles(files.with(index, { ...one, part: part as Part }), options)}
            />
          ))}
        </div>
      )}
      <Messages of={[...(data.alarms ?? []), ...data.oddities.map(describeOddity)]} />
      {data.table && (
        <details className="controls">
          <summary>Columns and features</summary>
          <ImportOptions table={data.table} options={options} onApply={(chosen) => openDataFiles(files, chosen)} />
        </details>
      )}
    </Card>
  );
}
