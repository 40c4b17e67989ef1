import { ts } from 'ts-morph';
import { filesLike, textsOf, useAt } from '../../script/tools/matchers.js';
import type { Call, Fact, ScriptTool, Settings } from '../../script/tools/tool.js';
import type { Value } from '../../script/tools/value.js';

/** Its aliases are Vite's, and its `__mocks__` folders are Jest's. */
export const vitest: ScriptTool = {
  settings: { files: /(^|\/)vite(st)?([.-][\w.-]+)?\.([cm]?[jt]s|json)$/, command: /\bvitest\b/, read: readSettings },
  hint: /\b(vi|vitest)\b/,
  calls: [
    [/(^|\.)(vi|vitest)\.(mock|doMock|unmock|doUnmock)$/, mock],
    [
      /(^|\.)(vi|vitest)\.import(Actual|Mock)$/,
      ({ args: [path] }) => (path ? [{ moduleCall: { path, verb: 'loads', gives: 'promise' } }] : []),
    ],
  ],
};

function mock({ args: [path, second] }: Call): Fact[] {
  // `{ spy: true }` stands where a factory may.
  const factory = second && !ts.isObjectLiteralExpression(second.node) ? second : undefined;
  return path ? [{ moduleCall: { path, verb: 'mocks', factory } }] : [];
}

function* readSettings(settings: Settings): Iterable<Fact> {
  const globsOf = (owner: string): Value[] => settings.all(owner).flatMap((part) => part.get('include'));
  for (const list of globsOf('test')) {
    yield useAt(list, 'loads', 'runs the files that match as tests', filesLike(textsOf(list), settings.folder));
  }
  for (const list of globsOf('coverage')) {
    yield useAt(
      list,
      'measures',
      'chooses the files for the coverage report',
      filesLike(textsOf(list), settings.folder),
    );
  }
}
