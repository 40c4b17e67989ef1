import type { Framework } from '../framework.js';

/** Doctrine ORM. */
export const doctrine: Framework = {};
