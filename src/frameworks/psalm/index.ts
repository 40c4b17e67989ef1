import type { Framework } from '../framework.js';

export const psalm: Framework = { listings: /psalm.*baseline/, pathSettings: /(^|\/)psalm(\.dist)?\.xml(\.dist)?$/ };
