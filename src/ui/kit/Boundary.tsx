import { Component, Suspense, type ReactNode } from 'react';
import { messageOf } from '../../util/errors.ts';
import { Notice } from './Notice.tsx';
import { Progress } from './Progress.tsx';

/** Wraps a part that loads on demand, and keeps its failure from taking the page along. */
export class Boundary extends Component<{ children: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown): { error: string } {
    return { error: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.error) {
      return <Notice kind="error">This part could not be shown: {this.state.error} Try reloading the page.</Notice>;
    }
    return <Suspense fallback={<Progress label="Loading" />}>{this.props.children}</Suspense>;
  }
}
