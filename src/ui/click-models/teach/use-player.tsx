import { useEffect, useState, type ReactNode } from 'react';

export interface Player {
  /** From 0 to the length. */
  position: number;
  seek(position: number): void;
  play(): void;
  buttons: ReactNode;
}

/** Play, pause and step. For users who ask for reduced motion, play jumps to the end. */
export function usePlayer(length: number, interval: number): Player {
  const [wanted, setPosition] = useState(0);
  const [isOn, setOn] = useState(false);
  const position = Math.min(wanted, length);
  const isPlaying = isOn && position < length;
  useEffect(() => {
    if (!isPlaying) return;
    const timer = setTimeout(() => setPosition(position + 1), interval);
    return () => clearTimeout(timer);
  }, [isPlaying, position, interval]);
  const seek = (to: number): void => {
    setOn(false);
    setPosition(to);
  };
  const play = (): void => {
    setPosition(matchMedia('(prefers-reduced-motion: reduce)').matches ? length : position < length ? position : 0);
    setOn(true);
  };
  const buttons = (
    <>
      <button className="primary" onClick={isPlaying ? () => setOn(false) : play}>
        {isPlaying ? 'Pause' : 'Play'}
      </button>
      <button onClick={() => seek(position < length ? position + 1 : 0)}>Step</button>
    </>
  );
  return { position, seek, play, buttons };
}
