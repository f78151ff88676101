import { lazy } from 'react';

/** The views, under the questions that they answer. Their ids are in users' links. */
export const QUESTIONS = [
  {
    label: 'What did we find?',
    views: [{ id: 'compare', label: 'Findings', View: lazy(() => import('./views/CompareView.tsx')) }],
  },
  {
    label: 'How do users browse?',
    views: [
      { id: 'behaviour', label: 'Position bias', View: lazy(() => import('./views/BehaviourView.tsx')) },
      { id: 'segments', label: 'Segments and time', View: lazy(() => import('./views/SegmentsView.tsx')) },
      { id: 'simulate', label: 'Simulate', View: lazy(() => import('./views/SimulateView.tsx')) },
      { id: 'build', label: 'Build a model', View: lazy(() => import('./views/BuildView.tsx')) },
    ],
  },
  {
    label: 'What should I fix?',
    views: [
      { id: 'fixes', label: 'Fix first', View: lazy(() => import('./views/FixesView.tsx')) },
      { id: 'documents', label: 'Documents', View: lazy(() => import('./views/DocumentsView.tsx')) },
      { id: 'what-if', label: 'What if', View: lazy(() => import('./views/WhatIfView.tsx')) },
    ],
  },
  {
    label: 'Is my ranking better?',
    views: [{ id: 'evaluate', label: 'Test a ranking', View: lazy(() => import('./views/EvaluateView.tsx')) }],
  },
  {
    label: 'What can I export?',
    views: [
      { id: 'judgments', label: 'Judgments', View: lazy(() => import('./views/JudgmentsView.tsx')) },
      { id: 'export', label: 'Report and files', View: lazy(() => import('./views/ExportView.tsx')) },
    ],
  },
  { label: 'Is my log sound?', views: [{ id: 'log', label: 'Log', View: lazy(() => import('./views/LogView.tsx')) }] },
];
