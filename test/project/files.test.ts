import { expect, test } from 'vitest';
import { listFiles } from '../../src/project/files.js';
import { createProject } from '../support/project.js';

test.for(['app', '[app]'])('a .gitignore in %s lets in a folder that a higher one ignores', (app) => {
  const root = createProject({
    '.gitignore': 'cache/\n*.local.php\n',
    [`${app}/.gitignore`]: '!cache/\n',
    [`${app}/cache/Store.php`]: '',
    [`${app}/cache/deep/Key.php`]: '',
    [`${app}/cache/keys.local.php`]: '',
    'cache/page.php': '',
  });
  const { own, foreign } = listFiles(root);
  expect(own.filter((file) => file.endsWith('.php'))).toEqual([`${app}/cache/Store.php`, `${app}/cache/deep/Key.php`]);
  expect(foreign).toEqual([`${app}/cache/keys.local.php`, 'cache/page.php']);
});
