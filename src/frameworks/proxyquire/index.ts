import type { ScriptTool } from '../../script/tools/tool.js';

/** `proxyquire('./cart', { './db': standIn })`: the keys are specifiers as that module writes them. */
export const proxyquire: ScriptTool = {
  hint: /proxyquire/i,
  calls: [
    [
      /(^|\.)proxyquire\w*(\.(no)?(callThru|preserveCache))*(\.load)?$/i,
      ({ args: [path, table] }) =>
        path && table
          ? [{ moduleCall: { path, verb: 'loads', gives: 'module', stubs: { table, from: 'module' } } }]
          : [],
    ],
  ],
};
