import type { Framework } from '../framework.js';

export const phpstan: Framework = { listings: /phpstan.*baseline/, pathSettings: /phpstan(\.dist)?\.neon[.\w]*$/ };
