import type { Framework } from '../framework.js';
import { registerModuleLoaders } from './module-manager.js';

/** Laminas MVC, and Zend Framework 2 and 3 before it. */
export const laminas: Framework = {
  loaderClasses: /(^|\\)AutoloaderFactory$/i,
  registerAutoloaders: registerModuleLoaders,
  // laminas-zendframework-bridge makes an old name an alias of its successor.
  makesClass: (name, lookups) =>
    /^(?:Zend\w*|ZF)\\/.test(name) && lookups.loads('Laminas\\ZendFrameworkBridge\\Autoloader'),
};
