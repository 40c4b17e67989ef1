import { textsOf } from '../../script/tools/matchers.js';
import type { Call, Fact, ScriptTool } from '../../script/tools/tool.js';

/** rewire and babel-plugin-rewire reach a module's variables by their names. */
export const rewire: ScriptTool = {
  hint: /\brewire\b|\b__([sg]et|with|Rewire|GetDependency|ResetDependency)__\b/,
  calls: [
    [/\.__([sg]et|with|Rewire|GetDependency|ResetDependency)__$/, namesIn],
    [/(^|\.)rewire$/, ({ args: [path] }) => (path ? [{ moduleCall: { path, verb: 'rewires', gives: 'module' } }] : [])],
  ],
};

function namesIn({ args: [names] }: Call): Fact[] {
  const paths = [...textsOf(names), ...(names?.entries().map(([key]) => key) ?? [])];
  return [{ privateNames: paths.map((text) => text.replace(/[.[].*/, '')) }];
}
