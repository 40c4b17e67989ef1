import type { ScriptTool } from '../../script/tools/tool.js';

/** Metro prefers `Button.ios.js` to `Button.js`, and so do the presets for Jest and for the web. */
export const reactNative: ScriptTool = {
  twinSuffixes: ['.ios', '.android', '.native', '.web', '.windows', '.macos', '.tv', '.tvos', '.browser', '.electron'],
};
