// Shared with kernel/index.ts, so this file is both TypeScript and AssemblyScript.

/** Faulty machines simulated side by side. */
export const LANES = 512;
export const PLANE_WORDS = LANES >> 5;

/** In `onlyReader`: the node has several readers or is a sink, or else it has none. */
export const STEM = -1;
export const UNREAD = -2;

/** In `stemOf`: a flip of the node dies before it reaches a stem. */
export const MASKED = -1;
