import type { Framework } from '../framework.js';
import { readLoaders } from './autoloader.js';

/** Zend Framework 1. */
export const zend: Framework = {
  loaderClasses: /^Zend_(Loader\w*|Application)$/i,
  loaderMethods: /^register(namespaces?|prefix(es)?|autoloadmaps?|dirs)$/,
  readLoaders,
};
