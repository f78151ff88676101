import type { ReactNode } from 'react';

export default function RankersBench(): ReactNode {
  return null;
}
