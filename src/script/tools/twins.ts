import { isScriptFile, withoutExtension } from '../extensions.js';
import type { PathUse } from './tool.js';

/** `Button.js` and `Button.ios.js`: a build picks one of them for `./Button`, so neither can move alone. */
export function twinsAmong(files: readonly string[], suffixes: ReadonlySet<string>): PathUse[] {
  const endings = [...suffixes].filter((suffix) => suffix !== '');
  return files.filter(isScriptFile).flatMap((twin) => {
    const own = withoutExtension(twin);
    const suffix = endings.find((ending) => own.endsWith(ending));
    if (suffix === undefined) return [];
    const stem = own.slice(0, -suffix.length);
    const matches = (_: string, file: string): boolean =>
      file === twin || (file.startsWith(stem) && withoutExtension(file) === stem);
    const what = `is what some builds load for ${stem}`;
    return [{ file: twin, line: 1, effect: 'needs', what, matches }];
  });
}
