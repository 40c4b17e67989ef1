import type { Framework } from '../framework.js';

export const hamcrest: Framework = { passiveClasses: /^Hamcrest_/ };
