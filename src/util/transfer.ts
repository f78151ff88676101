import { transfer } from 'comlink';

function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (typeof value === 'object' && value) for (const inner of Object.values(value)) buffersIn(inner, found);
  return found;
}

/** Sends a value's arrays to another thread without a copy. In V8, all typed arrays of this thread then run slower. */
export function handedOver<T>(value: T): T {
  return transfer(value, [...buffersIn(value)]);
}
