import type { Framework } from '../framework.js';

export const phpstan: Framework = { listings: /phpstan.*baseline/ };
