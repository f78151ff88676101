import type { ReactNode } from 'react';

export function ClickBench(): ReactNode {
  return null;
}
