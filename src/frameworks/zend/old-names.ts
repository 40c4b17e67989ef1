import { MENTION } from '../../php/facts/mentions.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { classAround, type DeclaredClass } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import type { SpareName } from '../framework.js';
import { descendsFrom } from '../lineage.js';

/** The names that the framework builds with no prefix in the project to show for it. */
const BUILT: [name: RegExp, base: string, madeOf: string][] = [
  [/Controller$/, 'Zend_Controller_Action', 'a request'],
  [/_Bootstrap$/, 'Zend_Application_Module_Bootstrap', "a module's folder"],
];
const VIEW_PLUGIN = /_View_(Helper|Filter)_/;

export function asksForOldName(program: Program, member: DeclaredClass, oldName: string): string | undefined {
  const isViewPlugin = VIEW_PLUGIN.test(oldName) && /(^|\/)(helpers|filters)\//.test(member.file.path);
  const built = BUILT.find(([name, base]) => name.test(oldName) && descendsFrom(program, member, base));
  const madeOf = isViewPlugin ? 'a call in a view' : built?.[2];
  return madeOf && `Zend Framework asks for ${oldName}, a name that it makes of ${madeOf}.`;
}

/** A table's name and an element's type may be spelled like the class, and are no class names. */
export function spareNamesIn(file: PhpFile): SpareName[] {
  return file.mentionsOf(MENTION.property('_name'), MENTION.property('_type')).flatMap((property) => {
    const value = property.field('default_value');
    const owner = value && classAround(file, property);
    const isOwnOldName = file.facts.aliases.some(
      ({ original, alias }) => original === owner?.name && `'${alias}'` === value?.text,
    );
    return value && isOwnOldName && /Table|Element/i.test(owner?.parent ?? '') ? value : [];
  });
}
