import { isValue } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import { Style } from '../../../script/style.js';
import { shortNameOf } from '../classes.js';
import { ALIAS_MARK, type Unit } from '../modules/placement.js';
import type { Migration } from './rewrite.js';
import { Statements } from './statements.js';

/**
 * The file at a class's new path, for a class that is declared elsewhere.
 * @param name What `file` exports it as.
 */
export function printForwarder({ specifiers }: Migration, unit: Unit, file: string, name: string): string {
  const { module } = unit;
  const style = new Style(module);
  const write = new Statements(style);
  const specifier = style.quote(specifiers.to(file, unit.file, module));
  const target = shortNameOf(unit);
  const mark = unit.hold ? [ALIAS_MARK] : [];
  if (!module.isEsModule) {
    return style.lines([
      ...mark,
      write.assignExport(name === WHOLE_MODULE ? name : target, write.required(name, specifier)),
    ]);
  }
  if (name === WHOLE_MODULE)
    return style.lines([...mark, write.end(`import Moved = require(${specifier})`), write.end('export = Moved')]);
  const isTypeOnly = !isValue(unit.binding) && isTypeScriptFile(module.file);
  return style.lines([...mark, write.export([{ source: name, target }], specifier, { isTypeOnly })]);
}
