import { filesLike, useAt } from '../../script/tools/matchers.js';
import type { ScriptTool } from '../../script/tools/tool.js';

/** By package: the scripts that it turns into routes, or imports by itself. */
const LOADED: Record<string, string[]> = {
  next: ['{,src/}pages/**/*.{js,jsx,ts,tsx}'],
  gatsby: ['src/{pages,api}/**/*.{js,jsx,ts,tsx}'],
  astro: ['src/pages/**/*.{js,ts}'],
  'expo-router': ['{,src/}app/**/*.{js,jsx,ts,tsx}'],
  nuxt: [
    '{,app/}{pages,layouts,components,server/api,server/routes}/**/*.{js,ts}',
    '{,app/}{composables,utils,plugins,middleware,server/utils}/*.{js,ts}',
  ],
};

export const fileRouters: ScriptTool = {
  settings: {
    keys: ['dependencies', 'devDependencies'],
    read: ({ all, packageFolder }) =>
      Object.entries(LOADED).flatMap(([name, globs]) =>
        all(name).map((at) =>
          useAt(at, 'loads', `has ${name}, which loads scripts by their folder`, filesLike(globs, packageFolder)),
        ),
      ),
  },
};
