import type { Advice, Review } from '../advice.js';
import { pinDerived } from '../derived-names.js';
import type { Framework } from '../framework.js';
import { isBuiltOn } from '../lineage.js';
import { reviewBootstraps, reviewResources } from './application.js';
import { readLoaders } from './autoloader.js';
import { reviewActionHelpers, reviewControllers, reviewPlugins } from './controllers.js';
import { reviewForms } from './forms.js';
import { reviewAmf, reviewInterfaces } from './interfaces.js';
import { asksForOldName, spareNamesIn } from './old-names.js';
import { reviewFaults, reviewJson, reviewUnpinnable } from './services.js';
import { reviewTables } from './tables.js';
import { findUpstream } from './upstream.js';
import { readStandardLoaders } from './standard-autoloader.js';

/** By class, without `Zend_`. */
const EXPLAINED = {
  // The reviews answer for these.
  'Amf_\\w+': '\\w+',
  Application_Bootstrap_BootstrapAbstract: '_resolvePluginResourceName',
  Application_Module_Bootstrap: 'getModuleName',
  Application_Resource_Modules: 'init',
  Controller_Action_Helper_Abstract: 'getName',
  Controller_Action_Helper_ViewRenderer: '_generateDefaultPrefix',
  Controller_Plugin_Broker: '(has|get|unregister)Plugin',
  Db_Table_Abstract: '_setupTableName|getReference|delete|_cascadeDelete',
  Db_Table_Row_Abstract: '__construct|setTable|_prepareReference|find(DependentRowset|ParentRow|ManyToManyRowset)',
  Db_Table_Rowset_Abstract: '__construct|setTable',
  File_Transfer_Adapter_Abstract: 'add(Validator|Filter)',
  File_Transfer_Adapter_Http: 'receive',
  Form: '(add|remove|_load)Decorator|__set',
  Form_DisplayGroup: '(add|remove|_load)Decorator',
  Form_Element: 'getType|(add|_load)(Validator|Filter|Decorator)|(add|get)Validators|getFilters|loadDefaultDecorators',
  Form_Element_Captcha: 'render',
  Json: 'encode',
  Queue_Adapter_PlatformJobQueue: 'deleteMessage',
  'Queue_Message(_Iterator)?': '__construct|setQueue',
  'Server_Reflection(_\\w+)?': '\\w+',
  Soap_Server: 'fault',
  'Soap_Wsdl_Strategy_\\w+': 'addComplexType',
  'Tool_\\w+': '\\w+',
  View_Helper_Navigation_HelperAbstract: 'getPrefixForId|__toString',
  // These compare a name with one of the framework's own.
  Cache: 'factory',
  Cache_Backend_TwoLevels: '__construct',
  Cache_Core: 'setBackend',
  Controller_Plugin_ErrorHandler: '_handleError',
  Serializer: 'factory',
  Service_WindowsAzure_Storage_Table: 'retrieveEntities',
  // These use it to find the class again, or in a text for developers.
  'Gdata_App(_Entry|_Feed)?': 'updateEntry|retrieveAllEntriesForFeed|get(Next|Previous)Feed|reload',
  Http_UserAgent: '(__)?serialize',
  Mail_Transport_Abstract: '_prepareHeaders',
  Paginator: 'factory',
  Queue: 'debugInfo',
  Registry: 'setInstance',
  Server_Method_Callback: 'setClass',
  Validate_Abstract: '_createMessage',
  Wildfire_Channel_HttpHeaders: '_registerControllerPlugin',
  Wildfire_Plugin_FirePhp: 'send|_encodeObject',
  // These make the key of a cache entry of it, so the entry is computed once more.
  Cache_Frontend_Class: 'setCachedEntity|_?makeId',
  Cache_Frontend_Function: '_?makeId',
  Translate_Adapter: 'setOptions|_addTranslationData',
  // This starts a random id with it.
  Dojo_Form_Decorator_DijitForm: 'render',
};
const methods = Object.entries(EXPLAINED).map(([name, pattern]) => `${name}::(${pattern})`);

const APPLICATION_BASE = /^Zend_(Application_(Bootstrap|Module)_Bootstrap|Controller_Action)$/i;

/** Zend Framework 1. */
export const zend: Framework = {
  loaderClasses: /^Zend_(Loader\w*|Application)$/i,
  loaderMethods: /^register(namespaces?|prefix(es)?|autoloadmaps?|dirs)$/,
  readLoaders: (program) => [...readLoaders(program), ...readStandardLoaders(program)],
  upstream: findUpstream,
  explains: new RegExp(`^Zend_(${methods.join('|')})$`, 'i'),
  // Zend_Auth puts the identity into the session.
  stores: { 1: ['new zend_auth_result'] },
  conventions: (program) =>
    isBuiltOn(program, APPLICATION_BASE, /^ZendX?[_\\]/) ? { name: 'Zend Framework', findsByPath: true } : undefined,
  review,
  asksForOldName,
  spareNamesIn,
};

function* review(all: Review): Generator<Advice> {
  const { classes } = all.program;
  yield* reviewFaults(all);
  yield* reviewInterfaces(all);
  yield* reviewAmf(all);
  yield* reviewJson(all);
  const subjects = all.subjects.filter(({ declaration }) =>
    classes.ancestorsOf(declaration).some((name) => /^Zend[_\\]/i.test(name)),
  );
  if (subjects.length === 0) return;
  const ours = { ...all, subjects };
  for (const each of REVIEWERS) yield* each(ours);
  yield* pinDerived(ours, {
    what: 'prefix for ids',
    base: 'Zend_View_Helper_Navigation_HelperAbstract',
    method: 'getPrefixForId',
    property: '_prefixForId',
    derive: (name) => `${name.slice(name.lastIndexOf('_') + 1).toLowerCase()}-`,
  });
}

const REVIEWERS = [
  reviewBootstraps,
  reviewResources,
  reviewControllers,
  reviewActionHelpers,
  reviewPlugins,
  reviewForms,
  reviewTables,
  reviewUnpinnable,
];
