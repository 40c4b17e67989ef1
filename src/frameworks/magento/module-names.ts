import { MENTION } from '../../php/facts/mentions.js';
import { quotePhp } from '../../php/names.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import type { Advice, Review } from '../advice.js';
import { type Derivation, pinDerived } from '../derived-names.js';
import { descendsFrom, oldNameOf } from '../lineage.js';

export const CONTROLLER = 'Mage_Core_Controller_Varien_Action';
const WHAT = 'module name';
/** The module of any other, such as `Acme_Shop_Checkout_CartController`, depends on the route that leads to it. */
const PLAIN_CONTROLLER = /^([^_]+_[^_]+)_[^_]+Controller$/;

/** The module of a helper, a block or a controller chooses its translations, and can turn its output off. */
export function* reviewModuleNames(review: Review): Generator<Advice> {
  yield* pinDerived(review, {
    what: WHAT,
    base: 'Mage_Core_Helper_Abstract',
    method: '_getModuleName',
    property: '_moduleName',
    derive: (name) => name.split('_').slice(0, 2).join('_'),
  });
  yield* pinDerived(review, {
    what: WHAT,
    base: 'Mage_Core_Block_Abstract',
    method: 'getModuleName',
    derive: (name) => name.slice(0, Math.max(0, name.indexOf('_Block'))),
    // A layout may set another.
    override: (value) => [
      'public function getModuleName()',
      `return $this->getDataSetDefault('module_name', ${value});`,
    ],
  });
  yield* pinDerived(review, ofControllers(review.program));
}

function ofControllers(program: Program): Derivation {
  const { classes, files } = program;
  const method = '_getRealModuleName';
  const isRouted = (member: DeclaredClass): boolean => oldNameOf(program, member).endsWith('Controller');
  const ownLineageOf = (member: DeclaredClass): DeclaredClass[] =>
    classes.lineageOf(member).members.filter(({ file }) => files.isOwn(file.path));
  const asksForIt = (member: DeclaredClass): boolean =>
    descendsFrom(program, member, 'Mage_Core_Controller_Front_Action') ||
    ownLineageOf(member).some(({ file }) => file.mentionsOf(MENTION.call(method)).length > 0);
  return {
    what: WHAT,
    base: CONTROLLER,
    method,
    property: '_realModuleName',
    appliesTo: (member) => isRouted(member) && asksForIt(member),
    derive: (name) => PLAIN_CONTROLLER.exec(name)?.[1] ?? name,
    override: (_, member) => {
      // A parent's method would hide the property.
      const routed = ownLineageOf(member).filter(isRouted);
      if (routed.every((each) => PLAIN_CONTROLLER.test(oldNameOf(program, each)))) return undefined;
      const ending = "'_' . $this->getRequest()->getControllerName() . 'Controller'";
      return [
        `protected function ${method}()`,
        `return (string) stristr(${quotePhp(oldNameOf(program, member))}, ${ending}, true);`,
      ];
    },
  };
}
