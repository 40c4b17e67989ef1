import { type BrokenProject, composerJson, php } from './broken-projects.js';

const INDEX = 'public/index.php';
const APP = { 'composer.json': composerJson({ 'psr-4': { 'App\\': 'src/' } }) };
const AUTOLOAD = "require __DIR__ . '/../vendor/autoload.php';";
const LIBRARY = "require_once __DIR__ . '/../lib/greeter.php';";
const HI = "{ public static function hi() { return 'ok'; } }";
const GREETER = { 'src/Greeter.php': php('namespace App;', `class Greeter ${HI}`) };
const PLAIN = { 'lib/greeter.php': php(`class Greeter ${HI}`) };
const index = (...lines: string[]) => ({ [INDEX]: php(...lines) });
const SOURCE = "require __DIR__ . '/../src/Greeter.php';";
const LOOP = "foreach (glob(__DIR__ . '/../lib/*.php') as $file) require_once $file;";
const MAPPED = {
  ...PLAIN,
  'lib/other.php': php('class Other {}'),
  'config/classes.php': php("return ['Other' => 'lib/other.php'];"),
};
const MAP_LOADER = [
  "$map = require __DIR__ . '/../config/classes.php';",
  "spl_autoload_register(function ($c) use ($map) { if (isset($map[$c])) require __DIR__ . '/../' . $map[$c]; });",
];
const NOT_FOUND = /Class ".*" not found/;
const LOADER = php(
  'spl_autoload_register(function ($class) {',
  '    if (file_exists("../classes/$class.php")) require "../classes/$class.php";',
  '});',
);

/** Faults that show in the run of a script, or in the head of a file. */
export const BROKEN_SCRIPTS: BrokenProject[] = [
  {
    title: 'an include whose `or die` belongs to its path',
    finding: `error missing-include ${INDEX}:3`,
    files: { ...PLAIN, ...index("include(__DIR__ . '/../lib/greeter.php') or die('no');", 'echo Greeter::hi();') },
    failure: NOT_FOUND,
  },
  {
    title: 'a global script without its import',
    finding: `error unknown-class ${INDEX}:4`,
    files: { ...APP, ...GREETER, ...index(AUTOLOAD, 'echo Greeter::hi();') },
    failure: NOT_FOUND,
    advice: 'use App\\Greeter;',
  },
  {
    title: 'a function that uses a class, called above the autoloader',
    finding: `error no-autoloader ${INDEX}:4`,
    files: {
      ...APP,
      ...GREETER,
      ...index('function greet() { return App\\Greeter::hi(); }', 'echo greet();', AUTOLOAD),
    },
    failure: NOT_FOUND,
  },
  {
    title: "a wrong path to Composer's autoloader",
    finding: `error missing-include ${INDEX}:3`,
    files: { ...APP, ...GREETER, ...index(AUTOLOAD.replace('/..', ''), 'echo App\\Greeter::hi();') },
    failure: /Failed opening required/,
  },
  {
    title: 'an alias in a file that nothing loads',
    finding: 'error unreachable-class compat.php:3',
    files: {
      ...APP,
      ...GREETER,
      'compat.php': php("class_alias(App\\Greeter::class, 'Old_Greeter');"),
      ...index(AUTOLOAD, 'echo Old_Greeter::hi();'),
    },
    failure: NOT_FOUND,
    advice: 'autoload.files',
  },
  {
    title: "a file among Composer's files that has moved",
    finding: 'error missing-include composer.json:4',
    files: {
      'composer.json': composerJson({ files: ['greeter.php'] }),
      ...PLAIN,
      ...index(AUTOLOAD, 'echo Greeter::hi();'),
    },
    failure: /Failed opening required/,
    advice: 'Did you mean lib/greeter.php?',
    byHand: { 'composer.json': composerJson({ files: ['lib/greeter.php'] }) },
  },
  {
    title: 'a class that an action needs, behind a dispatcher',
    finding: 'error unreachable-class pages/HomePage.php:3',
    files: {
      ...PLAIN,
      'public/other.php': php(LIBRARY),
      'pages/HomePage.php': php('class HomePage { function show() { return Greeter::hi(); } }'),
      ...index(
        "$class = ($_GET['page'] ?? 'Home') . 'Page';",
        'require __DIR__ . "/../pages/$class.php";',
        "echo (new $class())->{$_GET['action'] ?? 'show'}();",
      ),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'an alias above the include of its class',
    finding: `error load-order ${INDEX}:3`,
    files: { ...PLAIN, ...index("class_alias('Greeter', 'Old');", LIBRARY, 'echo Old::hi();') },
    failure: NOT_FOUND,
  },
  {
    title: 'a child that is included before its parent',
    finding: `error load-order ${INDEX}:3`,
    files: {
      ...PLAIN,
      'lib/child.php': php('class Child extends Greeter {}'),
      ...index("require __DIR__ . '/../lib/child.php';", LIBRARY, 'echo Child::hi();'),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'a class with an interface, used above its declaration',
    finding: `error load-order ${INDEX}:4`,
    files: index('interface Kind {}', 'echo Greeter::hi();', `class Greeter implements Kind ${HI}`),
    failure: NOT_FOUND,
    byHand: index('interface Kind {}', `class Greeter implements Kind ${HI}`, 'echo Greeter::hi();'),
  },
  {
    title: 'a class that only another script includes',
    finding: `error unreachable-class ${INDEX}:3`,
    files: { ...PLAIN, 'public/other.php': php(LIBRARY), ...index('echo Greeter::hi();') },
    failure: NOT_FOUND,
    advice: LIBRARY,
  },
  {
    title: 'a function whose file is not included',
    finding: `error unknown-function ${INDEX}:3`,
    files: { 'lib/text.php': php("function hi() { return 'ok'; }"), ...index('echo hi();') },
    failure: /undefined function hi/,
  },
  {
    title: 'a parent that is declared nowhere',
    finding: 'error unknown-class lib/greeter.php:3',
    files: { 'lib/greeter.php': php(`class Greeter extends Base ${HI}`), ...index(LIBRARY, 'echo Greeter::hi();') },
    failure: NOT_FOUND,
    byHand: PLAIN,
  },
  {
    title: 'a missing parent of a class that is made by name',
    finding: 'error unknown-class src/Greeter.php:4',
    files: {
      ...APP,
      'src/Greeter.php': php('namespace App;', `class Greeter extends \\Base ${HI}`),
      ...index(AUTOLOAD, "$pages = ['/' => App\\Greeter::class];", "echo $pages['/']::hi();"),
    },
    failure: NOT_FOUND,
    byHand: GREETER,
  },
  {
    title: 'a file that is required twice',
    finding: `error duplicate-class ${INDEX}:4`,
    files: { ...PLAIN, ...index(LIBRARY, LIBRARY.replace('_once', ''), 'echo Greeter::hi();') },
    failure: /Cannot (re)?declare class/,
  },
  {
    title: 'a required file that has moved',
    finding: `error missing-include ${INDEX}:3`,
    files: { 'lib/old/greeter.php': PLAIN['lib/greeter.php'], ...index(LIBRARY, 'echo Greeter::hi();') },
    failure: /Failed opening required/,
    advice: "__DIR__ . '/../lib/old/greeter.php'",
    byHand: { 'lib/old/greeter.php': null, ...PLAIN },
  },
  {
    title: "a file that the project's own autoloader misses by a letter's case",
    finding: 'error letter-case classes/greeter.php:3',
    files: {
      'public/loader.inc': LOADER,
      'classes/greeter.php': PLAIN['lib/greeter.php'],
      ...index("require 'loader.inc';", 'echo Greeter::hi();'),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'a namespace with a leading backslash',
    finding: 'error invalid-header lib/greeter.php:3',
    files: {
      'lib/greeter.php': php('namespace \\App;', `class Greeter ${HI}`),
      ...index(LIBRARY, 'echo App\\Greeter::hi();'),
    },
    failure: /syntax error/,
  },
  {
    title: 'a byte order mark before a namespace',
    finding: 'error invalid-header lib/greeter.php:3',
    files: { 'lib/greeter.php': `\uFEFF${GREETER['src/Greeter.php']}`, ...index(LIBRARY, 'echo App\\Greeter::hi();') },
    failure: /very first statement/,
  },
  {
    title: 'an import with the name of a class of the file',
    finding: 'error import-clash lib/greeter.php:4',
    files: {
      'lib/greeter.php': php('namespace App;', 'use ArrayObject as Greeter;', `class Greeter ${HI}`),
      ...index(LIBRARY, 'echo App\\Greeter::hi();'),
    },
    failure: /name is already in use|previously declared/,
    byHand: { 'lib/greeter.php': GREETER['src/Greeter.php'] },
  },
  {
    title: 'a name that is imported twice',
    finding: `error import-clash ${INDEX}:4`,
    files: {
      'lib/greeter.php': GREETER['src/Greeter.php'],
      ...index('use App\\Greeter;', 'use App\\Greeter;', LIBRARY, 'echo Greeter::hi();'),
    },
    failure: /name is already in use/,
  },
  ...[
    ['a string', "echo call_user_func(['Greeter', 'hi']);"],
    ['a string that a function is given', "function greet($name) { return $name::hi(); } echo greet('Greeter');"],
  ].map(([what, code]) => ({
    title: `an imported name in ${what}`,
    finding: `error unknown-class ${INDEX}:5`,
    files: { ...GREETER, ...index('use App\\Greeter;', SOURCE, code) },
    failure: /lass "Greeter" not found/,
    advice: "Write 'App\\Greeter'",
  })),
  ...[
    ['Directory', 'echo (new Directory())->hi();'],
    ['DateTime', 'echo DateTime::hi();'],
  ].map(([name, code]) => ({
    title: `a missing import of a class named ${name}, like one of PHP's`,
    finding: `error unknown-class ${INDEX}:4`,
    files: { 'src/Greeter.php': php('namespace App;', `class ${name} ${HI}`), ...index(SOURCE, code) },
    failure: /undefined method/,
    advice: `use App\\${name};`,
  })),
  {
    title: 'a missing import of a namespace',
    finding: `error unknown-class ${INDEX}:5`,
    files: {
      'src/Greeter.php': php('namespace App\\Text;', `class Greeter ${HI}`),
      ...index('namespace App\\Web;', SOURCE, 'echo Text\\Greeter::hi();'),
    },
    failure: NOT_FOUND,
    advice: 'use App\\Text;',
  },
  {
    title: 'a class that extends its own name',
    finding: 'error unqualified-global-class src/Greeter.php:4',
    files: {
      'src/Greeter.php': php('namespace App;', `class Exception extends Exception ${HI}`),
      ...index(SOURCE, 'echo App\\Exception::hi();'),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'a namespace that is written like a path',
    finding: 'error invalid-header src/Greeter.php:3',
    files: {
      'src/Greeter.php': php('namespace App/Web;', `class Greeter ${HI}`),
      ...index(SOURCE, 'echo App\\Web\\Greeter::hi();'),
    },
    failure: /Parse error/,
  },
  {
    title: 'an imported function with the name of one of the file',
    finding: `error import-clash ${INDEX}:3`,
    files: index('use function App\\hi;', "function hi() { echo 'ok'; }", 'hi();'),
    failure: /already in use/,
    byHand: index("function hi() { echo 'ok'; }", 'hi();'),
  },
  ...["__DIR__ . '../lib/greeter.php'", "'/lib/greeter.php'", "'..\\lib\\greeter.php'"].map((place) => ({
    title: `the path ${place}`,
    finding: `error missing-include ${INDEX}:3`,
    files: { ...PLAIN, ...index(`include ${place};`, 'echo Greeter::hi();') },
    failure: NOT_FOUND,
  })),
  {
    title: 'an autoloader that leaves backslashes in its paths',
    finding: 'error unreachable-class classes/App/Greeter.php:4',
    files: { 'classes/App/Greeter.php': GREETER['src/Greeter.php'], [INDEX]: `${LOADER}echo App\\Greeter::hi();` },
    failure: NOT_FOUND,
    advice: 'str_replace',
    byHand: index(
      "spl_autoload_register(fn ($class) => require __DIR__ . '/../classes/' . str_replace('\\\\', '/', $class) . '.php');",
      'echo App\\Greeter::hi();',
    ),
  },
  {
    title: "an autoloader whose paths start in another script's folder",
    finding: 'error relative-include inc/loader.php:3',
    files: {
      'classes/Greeter.php': PLAIN['lib/greeter.php'],
      'inc/loader.php': LOADER.replaceAll('../', ''),
      ...index("require __DIR__ . '/../inc/loader.php';", 'echo Greeter::hi();'),
    },
    failure: NOT_FOUND,
    advice: "__DIR__ . '/../classes/Greeter.php'",
    byHand: { 'inc/loader.php': LOADER.replaceAll('"../', '__DIR__ . "/../') },
  },
  {
    title: "PHP's own autoloader, which wants lower case",
    finding: 'error letter-case public/Greeter.php:3',
    files: {
      'public/Greeter.php': PLAIN['lib/greeter.php'],
      ...index('spl_autoload_register();', 'echo Greeter::hi();'),
    },
    failure: NOT_FOUND,
  },
  {
    title: '__autoload()',
    finding: `error no-autoloader ${INDEX}:3`,
    files: { ...PLAIN, ...index(`function __autoload($name) { ${LIBRARY} }`, 'echo Greeter::hi();') },
    failure: /no longer supported/,
    byHand: index(LIBRARY, 'echo Greeter::hi();'),
  },
  {
    title: 'a loop that includes a child before its parent',
    finding: 'error load-order lib/child.php:3',
    files: { ...PLAIN, 'lib/child.php': php('class Child extends Greeter {}'), ...index(LOOP, 'echo Child::hi();') },
    failure: NOT_FOUND,
    advice: 'Load lib/greeter.php before lib/child.php',
    byHand: index(LIBRARY, LOOP, 'echo Child::hi();'),
  },
  {
    title: "a class that the application's own map of relative paths lacks",
    finding: `error stale-class-map ${INDEX}:5`,
    files: { ...MAPPED, ...index(...MAP_LOADER, 'echo Greeter::hi();') },
    failure: NOT_FOUND,
    byHand: { 'config/classes.php': php("return ['Other' => 'lib/other.php', 'Greeter' => 'lib/greeter.php'];") },
  },
  {
    title: 'a wrong namespace, beside a stale copy with the right one',
    finding: 'error namespace-mismatch src/Greeter.php:4',
    files: {
      ...APP,
      'src/Greeter.php': php('namespace Apps;', `class Greeter ${HI}`),
      'src/Greeter copy.php': GREETER['src/Greeter.php'],
      ...index(AUTOLOAD, 'echo App\\Greeter::hi();'),
    },
    failure: NOT_FOUND,
    advice: 'namespace App;',
    byHand: { ...GREETER, 'src/Greeter copy.php': null },
  },
];

/** Scripts that look like those, and work. */
export const WORKING_SCRIPTS: [string, Record<string, string>][] = [
  [
    'a short name in a string that gets its namespace, or is only a key',
    {
      ...GREETER,
      ...index(
        SOURCE,
        '$a = \'Greeter\'; $a = "App\\\\$a"; new $a;',
        "$b = ['Greeter' => 'App\\Greeter']; new $b['Greeter'];",
      ),
    },
  ],
  [
    "PHP's own class beside one of the project with its name",
    {
      'src/Greeter.php': php('namespace App;', 'class Error { function show() {} }'),
      ...index(SOURCE, '$e = new Error(); $e->getCode();', '$e = new App\\Error(); $e->show();'),
    },
  ],
  [
    'an autoloader that guesses a path where its map has none',
    {
      ...MAPPED,
      ...index(
        MAP_LOADER[0],
        'spl_autoload_register(fn ($c) => require "../" . ($map[$c] ?? strtolower("lib/$c.php")));',
        'new Greeter();',
      ),
    },
  ],
  [
    'a class from a file that the server runs first',
    { 'public/.user.ini': 'auto_prepend_file = /srv/boot.php', ...index('echo Greeter::hi();') },
  ],
  ['a plain class that is used above its declaration', index('echo Greeter::hi();', `class Greeter ${HI}`)],
  [
    'a function and a closure above the autoloader, which are called below it',
    {
      ...APP,
      ...GREETER,
      ...index('function f() { new App\\Greeter(); }', '$g = fn () => new App\\Greeter();', AUTOLOAD, 'f(); $g();'),
    },
  ],
  [
    'a class behind a test',
    index("if (class_exists('Profiler')) Profiler::start();", "if (extension_loaded('x')) new X();"),
  ],
  [
    'a plug-in, whose host has the classes',
    { 'index.php': php('class Box extends WP_Widget {}', "add_action('init', 'f');") },
  ],
  [
    'a file that returns early when it is required again',
    {
      'lib/once.php': php("if (defined('ONCE')) return;", "define('ONCE', 1);", 'class Once {}'),
      ...index("require __DIR__ . '/../lib/once.php';", "require __DIR__ . '/../lib/once.php';"),
    },
  ],
  [
    'a file that is kept for plug-ins to include',
    { ...PLAIN, 'lib/notes.php': php('function note() {}'), 'lib/old.php': php('note();', LIBRARY, "echo 'old';") },
  ],
  ['a class from the include path', index("require_once 'DB.php';", 'DB::connect();')],
  [
    'a class that a callback includes',
    { ...PLAIN, ...index(`function boot() { ${LIBRARY} }`, "call_user_func('boot');", 'echo Greeter::hi();') },
  ],
  [
    'classes that a loop includes',
    { ...PLAIN, ...index("foreach (glob(__DIR__ . '/../lib/*.php') as $file) require $file;", 'echo Greeter::hi();') },
  ],
  [
    'a shared function whose class only the script that calls it includes',
    {
      ...PLAIN,
      'lib/shared.php': php('function greet() { return Greeter::hi(); }'),
      'public/other.php': php("require __DIR__ . '/../lib/shared.php';"),
      ...index("require __DIR__ . '/../lib/shared.php';", LIBRARY, 'echo greet();'),
    },
  ],
  [
    'an autoloader with paths from the working folder',
    {
      'public/loader.inc': LOADER,
      'classes/Greeter.php': PLAIN['lib/greeter.php'],
      ...index("require 'loader.inc';", 'new Greeter();'),
    },
  ],
  [
    'a file that is included only if it exists',
    index("if (!is_file(__DIR__ . '/local.php')) exit;", "require __DIR__ . '/local.php';", 'new Local();'),
  ],
  [
    'a script that declares a class, and is named in lower case',
    {
      ...APP,
      'src/indexer.php': php('namespace App;', 'class Indexer { function run() {} }', '(new Indexer())->run();'),
    },
  ],
  [
    "a package's copy of a folder of the project",
    {
      'composer.json': '{}',
      'packages/db/composer.json': '{ "name": "a/db" }',
      'packages/db/Table.php': php('class Table {}'),
      'vendor/composer/installed.json': JSON.stringify([{ name: 'a/db', autoload: { classmap: ['Table.php'] } }]),
      'vendor/a/db/Table.php': php('class Table {}'),
    },
  ],
];
