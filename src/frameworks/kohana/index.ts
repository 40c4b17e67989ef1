import type { Framework } from '../framework.js';

/** Kohana and Koseven. */
export const kohana: Framework = {};
