import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';

type OnFiles = (files: File[]) => void;

export function FilePicker(props: { label: string; primary?: boolean; onFiles: OnFiles }): ReactNode {
  // A stored log may replace this control while its dialog is open. React would then no longer hear of the choice.
  const listen = (input: HTMLInputElement | null): void => {
    if (!input) return;
    input.onchange = () => {
      const files = [...(input.files ?? [])];
      // So that the same file can be picked again.
      input.value = '';
      if (files.length) props.onFiles(files);
    };
  };
  return (
    <label className={props.primary ? 'button primary' : 'button'}>
      {props.label}
      <input className="visually-hidden" type="file" multiple ref={listen} />
    </label>
  );
}

/** Picks all the files in a folder and in those below it. */
export function FolderPicker({ label, onFiles }: { label: string; onFiles: OnFiles }): ReactNode {
  const pick = (): void => {
    const input = Object.assign(document.createElement('input'), { type: 'file', webkitdirectory: true });
    input.onchange = () => input.files?.length && onFiles([...input.files]);
    input.click();
  };
  return <button onClick={pick}>{label}</button>;
}

type Found = [path: string, file: File];

/** Hidden files inside a folder are passed over. */
async function filesIn(entry: FileSystemEntry): Promise<Found[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [[entry.fullPath, file]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: Found[] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (!some.length) return files;
    for (const child of some) if (!child.name.startsWith('.')) files.push(...(await filesIn(child)));
  }
}

/** Paths are kept where they matter: a folder such as device=mobile holds a column's value, and a Delta log names files. */
function named(found: Found[]): File[] {
  const isDelta = found.some(([path]) => path.includes('/_delta_log/'));
  return found.map(([path, file]) => (isDelta || /=.*\//.test(path) ? new File([file], path.slice(1)) : file));
}

/** While mounted, takes files and folders dropped anywhere on the page. */
export function DropAnywhere({ label, onFiles }: { label: string; onFiles: OnFiles }): ReactNode {
  const [depth, setDepth] = useState(0);
  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    if (event.type === 'dragenter') setDepth((entered) => entered + 1);
    if (event.type === 'dragleave') setDepth((entered) => Math.max(0, entered - 1));
    if (event.type !== 'drop') return;
    setDepth(0);
    const files = [...event.dataTransfer.files];
    const entries = [...event.dataTransfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
    if (entries.some((entry) => entry.isDirectory)) {
      // A folder that is empty or cannot be listed is passed on as it is, for the reader to complain about.
      const found = Promise.all(entries.map(filesIn)).catch(() => []);
      void found.then((lists) => onFiles(lists.some((list) => list.length) ? named(lists.flat()) : files));
    } else if (files.length) onFiles(files);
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
