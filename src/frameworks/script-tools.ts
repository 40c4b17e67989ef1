import type { Tree } from '../changes/tree.js';
import { type LoadOptions, ScriptProject } from '../script/project.js';
import type { ScriptTool } from '../script/tools/tool.js';
import { babel } from './babel/index.js';
import { fileRouters } from './file-routers/index.js';
import { folderLoaders } from './folder-loaders/index.js';
import { jest } from './jest/index.js';
import { moduleMocks } from './module-mocks/index.js';
import { proxyquire } from './proxyquire/index.js';
import { reactNative } from './react-native/index.js';
import { rewire } from './rewire/index.js';
import { svelte } from './svelte/index.js';
import { typeormPaths } from './typeorm/paths.js';
import { vite } from './vite/index.js';
import { vitest } from './vitest/index.js';
import { vue } from './vue/index.js';
import { webpack } from './webpack/index.js';

/** They are apart from `FRAMEWORKS`, so that commands for PHP do not load the TypeScript compiler. */
const SCRIPT_TOOLS: readonly ScriptTool[] = [
  babel,
  fileRouters,
  folderLoaders,
  jest,
  moduleMocks,
  proxyquire,
  reactNative,
  rewire,
  svelte,
  typeormPaths,
  vite,
  vitest,
  vue,
  webpack,
];

/** The scripts of a project, with all that is known of the tools around them. */
export function openScripts(tree: Tree, options: LoadOptions): ScriptProject {
  return new ScriptProject(tree, options, SCRIPT_TOOLS);
}
