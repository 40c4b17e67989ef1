import { expect, test } from 'vitest';
import { createProject, readFile } from '../../../support/project.js';
import { finalize, keepingBehaviour, migrate } from './support.js';

const LOADER = `spl_autoload_register(function ($class) {
    $file = __DIR__ . '/lib/' . str_replace('_', '/', $class) . '.php';
    if (is_file($file)) require $file;
});`;

function project(code: string) {
  const classOf = (name: string) => `<?php\nclass Acme_Db_${name} { public $id = '${name}'; }\n`;
  return createProject({
    ...Object.fromEntries(['Foo', 'List', '404', 'Bar'].map((name) => [`lib/Acme/Db/${name}.php`, classOf(name)])),
    'app.ini': code.includes('app.ini') ? 'prefix = "Acme_Db_"\n' : '',
    'boot.php': `<?php\n${LOADER}\n`,
    'main.php': `<?php
require __DIR__ . '/boot.php';
function made($class) { return class_exists($class) ? (new $class())->id : 'none'; }
function probe($name) { ${code} }
foreach (explode(',', strrev('tsiL,ooF')) as $name) var_dump(probe($name));
`,
  });
}

// No test runs here, so whatever is passed over as a suspicion would show.
test.for([
  ['a path is built', `require_once __DIR__ . "/lib/Acme/Db/$name.php"; return 1;`],
  ['a path is tested', `return file_exists(__DIR__ . '/lib/Acme/Db/List.php');`],
  [
    'a built name is cut',
    `$class = 'Acme_Db_' . $name; return class_exists($class) ? substr($class, strrpos($class, '_')) : 0;`,
  ],
  ['a name grows', `$class = 'Acme_Db'; $class .= '_' . $name; return made($class);`],
  ['a name is joined', `return made(implode('_', ['Acme', 'Db', $name]));`],
  ['a name is filled in', `return made(str_replace('%t', $name, 'Acme_Db_%t'));`],
  ['a name is compared with a built one', `return get_class(new Acme_Db_Foo()) === 'Acme_Db_' . $name;`],
  ['a name is matched', `return preg_match('/^Acme_Db_/', get_class(new Acme_Db_Foo()));`],
  ['a setting has a prefix', `return made(parse_ini_file(__DIR__ . '/app.ini')['prefix'] . $name);`],
])('trusting the tests changes nothing where %s', async ([, code]) => {
  const root = project(code);
  await migrate(root);
  await keepingBehaviour(root, () => finalize(root, { trustTests: true }));
});

test.for([
  ['tests a path that it builds', `return is_readable(__DIR__ . '/lib/Acme/Db/' . $name . '.php');`],
  [
    'looks classes up through a callback',
    `return count(array_filter([strtr("Acme/Db/$name", '/', '_')], 'class_exists'));`,
  ],
])('a plain run changes nothing where code %s', async ([, code]) => {
  const root = project(code);
  await migrate(root);
  await keepingBehaviour(root, () => finalize(root));
});

test('the table lists the exceptions, and not the regular names', async () => {
  const root = project(`return made('Acme_Db_' . $name);`);
  await migrate(root);
  const { isComplete } = await keepingBehaviour(root, () => finalize(root, { trustTests: true }));
  expect(isComplete).toBe(true);
  expect(readFile(root, 'main.php')).toContain("strtr('Acme\\Db\\\\' . $name");
});
