/** Differs between any two builds; set in vite.config.ts. */
declare const __BUILD__: string;
