import type { Advice, Review } from '../advice.js';
import type { Framework } from '../framework.js';
import { descendsFrom, isBuiltOn, subjectsUnder } from '../lineage.js';
import { reviewEntities, reviewIndexers, reviewPersistentBlocks } from './comparisons.js';
import { CONTROLLER, reviewModuleNames } from './module-names.js';
import { findUpstream } from './upstream.js';

const EXPLAINED = [
  // The reviews answer for these.
  'Mage_Core_Block_Abstract::getModuleName',
  'Mage_Core_Controller_Varien_Action::_getRealModuleName',
  'Mage_Core_Helper_Abstract::_getModuleName',
  'Mage_Eav_Model_Entity_Collection_Abstract::(addItem|setObject)',
  'Mage_Index_Model_(Process::_setEventNamespace|Event::cleanNewData)',
  'Mage_Persistent_Model_Observer::applyBlockPersistentData',
  // These get the same from either name: a version, a key for one request, or one of the core's interfaces.
  'Mage_Api2_Model_Resource::getVersion',
  'Mage_Cms_Block_Widget_Block::_beforeToHtml',
  'Mage_Core_Model_Cache::_getBackendOptions',
  'Mage_Payment_Helper_Data::getAllBillingAgreementMethods',
  // These use it to find the class again.
  'Mage_(Catalog_Model_Resource|Eav_Model_Entity)_Abstract::_getOrigObject',
  'Mage_Paypal_Model_Express_Checkout::_prepareShippingOptions',
  'Mage_Sales_Model_Order_Payment_Transaction::getParentTransaction',
  'Varien_Filter_Object::filter',
  // These show it to a developer, in an error, a log, a template hint or a dump.
  'Mage_Core_Block_Template::fetchView',
  'Mage_Core_Helper_Security::validateAgainstBlockMethodBlacklist',
  'Mage_Core_Model_App::_callObserverMethod',
  'Mage_Core_Model_Layout::(_getBlockInstance|validateAgainstBlacklist)',
  'Mage_Eav_Model_Entity_Collection_Abstract::addAttributeToFilter',
  'Mage_Persistent_Model_Persistent_Config::fireOne',
  '(Mage_Dataflow_Model|Varien)_Convert_Action_Abstract::run',
  'Varien_Debug::(backtrace|trace|_formatCalledArgument)',
  'Varien_Event_Observer::dispatch',
  'Varien_Object::debug',
];

/** Magento 1 and OpenMage. */
export const magento: Framework = {
  upstream: findUpstream,
  explains: new RegExp(`^(${EXPLAINED.join('|')})$`, 'i'),
  stores: { 0: ['->setflagdata', '->setproductoptions'] },
  conventions: (program) => (isBuiltOn(program, /^Mage[_\\]/i) ? { name: 'Magento', findsByPath: true } : undefined),
  review,
  asksForOldName: (program, member, oldName) =>
    oldName.endsWith('Controller') && descendsFrom(program, member, CONTROLLER)
      ? `Magento asks for ${oldName}, a name that it makes of a request.`
      : undefined,
};

function* review(all: Review): Generator<Advice> {
  const { classes } = all.program;
  const subjects = all.subjects.filter(({ declaration }) =>
    classes.ancestorsOf(declaration).some((name) => /^(Mage|Varien)[_\\]/i.test(name)),
  );
  if (subjects.length === 0) return;
  const ours = { ...all, subjects };
  for (const subject of subjectsUnder(ours, CONTROLLER))
    if (subject.file.path.includes('controllers/'))
      yield { subject, kind: 'stay', reason: 'the router finds a controller by its path' };
  yield* reviewModuleNames(ours);
  yield* reviewEntities(ours);
  yield* reviewIndexers(ours);
  yield* reviewPersistentBlocks(ours);
}
