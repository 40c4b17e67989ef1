import type { Upstream } from '../framework.js';

/** Only version 1 has this file. */
const LOADER = 'Zend/Loader.php';

export function findUpstream(paths: ReadonlySet<string>): Upstream[] {
  // With its tests beside it, the framework is the project.
  const isProject = (folder: string): boolean => folder === 'library/' && paths.has('tests/Zend/LoaderTest.php');
  const places = [...paths]
    .filter((path) => path === LOADER || path.endsWith(`/${LOADER}`))
    .map((path) => path.slice(0, -LOADER.length))
    .filter((folder) => !isProject(folder))
    .flatMap((folder) => [`${folder}Zend/`, `${folder}ZendX/`]);
  return places.length === 0 ? [] : [{ name: 'Zend Framework', places }];
}
