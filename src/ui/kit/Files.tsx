import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';

type OnFiles = (files: File[]) => void;

export function FilePicker(props: { label: string; primary?: boolean; onFiles: OnFiles }): ReactNode {
  return (
    <label className={props.primary ? 'button primary' : 'button'}>
      {props.label}
      <input
        className="visually-hidden"
        type="file"
        multiple
        onChange={({ target }) => {
          const files = [...(target.files ?? [])];
          // So that the same file can be picked again.
          target.value = '';
          if (files.length) props.onFiles(files);
        }}
      />
    </label>
  );
}

/** While mounted, takes files dropped anywhere on the page. */
export function DropAnywhere({ label, onFiles }: { label: string; onFiles: OnFiles }): ReactNode {
  const [depth, setDepth] = useState(0);
  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    if (event.type === 'dragenter') setDepth((entered) => entered + 1);
    if (event.type === 'dragleave') setDepth((entered) => Math.max(0, entered - 1));
    if (event.type !== 'drop') return;
    setDepth(0);
    if (event.dataTransfer.files.length) onFiles([...event.dataTransfer.files]);
  });
  useEffect(() => {
    const controller = new AbortController();
    for (const type of ['dragenter', 'dragover', 'dragleave', 'drop'] as const) {
      addEventListener(type, (event) => onDrag(event), { signal: controller.signal });
    }
    return () => controller.abort();
  }, []);
  return depth > 0 && <div className="drop-overlay">{label}</div>;
}
