import type { Call, Fact, ModuleCall, ScriptTool } from '../../script/tools/tool.js';

/** The smaller libraries that replace or reload a module: each is one line. */
export const moduleMocks: ScriptTool = {
  hint: /\bmock(\.module|ery|-require|Require|Import)\b|\b(esmock|quibble|testdouble|td\.replace|decache|rewiremock)|(import-fresh|clear-(module|require)|require-uncached)\b/,
  calls: [
    // node:test and Bun.
    [
      /(^|\.)mock\.module$/,
      byPath('mocks', ({ args: [, second] }) => ({
        standIn: second?.get('namedExports')[0],
        factory: second?.get('namedExports').length ? undefined : second,
      })),
    ],
    [
      /^esmock(\.\w+)?$|\.mock(Require|Import)$/,
      byPath('loads', ({ name, args: [, table] }) => ({
        gives: name.endsWith('Require') ? 'module' : 'promise',
        stubs: table && { table, from: 'caller' },
      })),
    ],
    [
      /^(mock-require|mockery\.registerMock|quibble(\.esm)?)$/,
      byPath('mocks', ({ args: [, standIn] }) => ({ standIn })),
    ],
    [
      /^(td|testdouble)\.replace(Esm|Cjs)?$/,
      byPath('mocks', ({ name, args: [, standIn] }) => ({
        standIn,
        gives: name.endsWith('Esm') ? 'promise' : 'module',
      })),
    ],
    [
      /^(mock-require\.stop|mockery\.(de)?register(Mock|Allowable|Substitute)|decache|clear-(module|require)(\.single)?)$/,
      byPath('reloads'),
    ],
    [
      /^(mock-require\.reRequire|import-fresh|require-uncached|rewiremock(\.\w+)?)$/,
      byPath('reloads', () => ({ gives: 'module' })),
    ],
  ],
};

function byPath(verb: string, more: (call: Call) => Partial<ModuleCall> = () => ({})): (call: Call) => Fact[] {
  return (call) => (call.args[0] ? [{ moduleCall: { path: call.args[0], verb, ...more(call) } }] : []);
}
