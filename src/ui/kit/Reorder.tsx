import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';

interface Props {
  label: string;
  /** The items' ids, from the top down. */
  order: number[];
  nameOf(item: number): string;
  render(item: number, place: number): ReactNode;
  onChange(order: number[]): void;
}

/** A list whose items move by dragging their handle, or by its up and down keys. */
export function Reorder({ label, order, nameOf, render, onChange }: Props): ReactNode {
  const list = useRef<HTMLOListElement>(null);
  const moved = useRef<number>(undefined);
  const [dragged, setDragged] = useState<number>();
  const move = (item: number, to: number): void => {
    if (to < 0 || to >= order.length || order[to] === item) return;
    moved.current = item;
    onChange(order.filter((other) => other !== item).toSpliced(to, 0, item));
  };
  // An element that is moved in the document loses the focus.
  useLayoutEffect(() => {
    if (moved.current !== undefined)
      list.current?.children[order.indexOf(moved.current)]?.querySelector('button')?.focus({ preventScroll: true });
    moved.current = undefined;
  }, [order]);
  return (
    <ol
      ref={list}
      className="reorder"
      aria-label={label}
      onPointerMove={({ clientY }) => {
        if (dragged === undefined) return;
        const others = [...list.current!.children]
          .filter((_, place) => order[place] !== dragged)
          .map((child) => child.getBoundingClientRect());
        move(dragged, others.filter(({ top, height }) => top + height / 2 < clientY).length);
      }}
      onLostPointerCapture={() => setDragged(undefined)}
    >
      {order.map((item, place) => (
        <li key={item} className={item === dragged ? 'is-dragged' : undefined}>
          <button
            className="handle"
            aria-label={`Move ${nameOf(item)}, now at rank ${place + 1}, with the up and down keys`}
            title="Drag, or press the up and down keys"
            onPointerDown={({ pointerId }) => {
              list.current!.setPointerCapture(pointerId);
              setDragged(item);
            }}
            onKeyDown={(event) => {
              if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
              event.preventDefault();
              move(item, place + (event.key === 'ArrowUp' ? -1 : 1));
            }}
          >
            <svg width="8" height="14" fill="currentColor" aria-hidden>
              {[0, 1, 2, 3, 4, 5].map((dot) => (
                <circle key={dot} cx={1.5 + 5 * (dot % 2)} cy={2 + 5 * (dot >> 1)} r={1.3} />
              ))}
            </svg>
            {place + 1}
          </button>
          {render(item, place)}
        </li>
      ))}
    </ol>
  );
}
