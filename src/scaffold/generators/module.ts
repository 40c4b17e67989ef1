import path from 'node:path';
import { resolveFolder } from '../../project/root.js';
import { parseName } from '../names.js';
import type { Generator } from '../session.js';
import { openOrCreateApplication } from './app.js';
import { outputEntities } from './entity-output.js';
import { askEntity, askPattern, type EntityOptions } from './entity-questions.js';
import { checkApi } from './part-questions.js';

export interface ModuleOptions extends EntityOptions {
  name?: string;
  bare?: boolean;
  api?: boolean;
  wrap?: string;
}

export const generateModule: Generator<ModuleOptions> = async (options, invocation) => {
  const session = await openOrCreateApplication(invocation);
  const { target } = session;
  target.assertUsable?.('module', session.workspace);
  const api = checkApi(session, options.api);
  const name = await invocation.questions.text({
    message: 'Name of the module',
    given: options.name,
    parse: (answer) => parseName(answer, 'module', target.refuseName),
    missing: ['The name of the module is missing.', 'Give it, as in `modwright scaffold module Album`.'],
  });
  if (options.wrap !== undefined) {
    return session.output('wrapper', { name, folder: resolveFolder(path.resolve(invocation.cwd, options.wrap)) });
  }
  if (options.bare) return session.output('module', { name, entity: undefined, pattern: target.patterns[0], api });
  const { entity, dumped } = await askEntity(session, { name, module: undefined }, options);
  const pattern = await askPattern(session, options);
  return outputEntities(session, [{ generator: 'module', name, module: undefined, entity, pattern, api }], dumped);
};
