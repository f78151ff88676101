import type { ReactNode } from 'react';

export default function RecommendersBench(): ReactNode {
  return null;
}
