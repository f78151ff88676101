/** Differs between any two builds; set in vite.config.ts. */
declare const __BUILD__: string;

/** See scripts/assembly.mjs. */
declare module '*?assembly' {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
