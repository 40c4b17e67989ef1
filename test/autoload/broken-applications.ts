import { type BrokenProject, composerJson, php } from './broken-projects.js';

export const PACKAGES = { require: { 'laminas/laminas-mvc': '^3.7' } };

const INVOKABLE = "'factories' => [Controller\\AlbumController::class => InvokableFactory::class]";
const BY_FACTORY = "'factories' => [Controller\\AlbumController::class => Controller\\Factory::class]";

export const config = ({
  controller = 'Controller\\AlbumController::class',
  action = 'list',
  controllers = INVOKABLE,
  services = '',
} = {}) => ({
  'module/Album/config/module.config.php': php(
    'namespace Album;',
    'use Laminas\\ServiceManager\\Factory\\InvokableFactory;',
    'return [',
    "    'router' => ['routes' => ['album' => ['type' => 'Literal', 'options' => ['route' => '/album', 'defaults' => [",
    `        'controller' => ${controller},`,
    `        'action' => '${action}',`,
    '    ]]]]],',
    `    'controllers' => [${controllers}],`,
    `    'service_manager' => [${services}],`,
    '];',
  ),
});
export const controller = (members = '') => ({
  'module/Album/src/Controller/AlbumController.php': php(
    'namespace Album\\Controller;',
    'class AlbumController extends \\Laminas\\Mvc\\Controller\\AbstractActionController',
    `{ ${members} public function listAction() { return 'ok'; } }`,
  ),
});
const factory = (argument: string) => ({
  'module/Album/src/Controller/Factory.php': php(
    'namespace Album\\Controller;',
    `class Factory { public function __invoke($container) { return new AlbumController(${argument}); } }`,
  ),
});
const moduleClass = (members = '') =>
  php(
    'namespace Album;',
    `class Module { ${members} public function getConfig() { return include __DIR__ . '/../config/module.config.php'; } }`,
  );
const modules = (...names: string[]) => ({
  'config/modules.config.php': php("return ['Laminas\\Router',", ...names.map((name) => `    '${name}',`), '];'),
});
const options = (text = "'use_laminas_loader' => false") => ({
  'config/application.config.php': php(
    `return ['modules' => require __DIR__ . '/modules.config.php', 'module_listener_options' => [${text}]];`,
  ),
});
export const CACHED = {
  ...options("'use_laminas_loader' => false, 'config_cache_enabled' => true, 'cache_dir' => 'data/cache'"),
  'data/cache/.gitkeep': '',
};
const manifest = (autoload: object) => ({ 'composer.json': composerJson(autoload, PACKAGES) });

export const WORKING_APPLICATION = {
  // In place of a page, it prints the action's result, the exception, or 404.
  'public/index.php': php(
    'chdir(dirname(__DIR__));',
    "require 'vendor/autoload.php';",
    "$_SERVER['REQUEST_URI'] = '/album';",
    "$application = Laminas\\Mvc\\Application::init(require 'config/application.config.php');",
    "$application->getEventManager()->attach('render', function ($event) {",
    "    exit((string) ($event->getParam('exception') ?? (is_string($event->getResult()) ? $event->getResult() : 404)));",
    '}, 100);',
    '$application->run();',
  ),
  'module/Album/src/Module.php': moduleClass(),
  ...manifest({ 'psr-4': { 'Album\\': 'module/Album/src/' } }),
  ...options(),
  ...modules('Album'),
  ...config(),
  ...controller(),
};

/** Loaded by `module_paths` and `getAutoloaderConfig()`, as in Zend Framework 2. */
export const classicApplication = (loaders: string) => {
  const files: Record<string, string> = {
    ...WORKING_APPLICATION,
    ...manifest({ files: [] }),
    ...options("'module_paths' => ['./module']"),
    'module/Album/Module.php': moduleClass(`public function getAutoloaderConfig() { return [${loaders}]; }`).replace(
      '/../',
      '/',
    ),
  };
  delete files['module/Album/src/Module.php'];
  return files;
};

const CONFIG = 'module/Album/config/module.config.php';
const NEEDS_TITLE = controller('public function __construct(string $title, array $more = [1, 2]) {}');
const TITLE = "'services' => ['Title' => 'Albums']";
const broken = (project: BrokenProject) => ({ ...project, files: { ...WORKING_APPLICATION, ...project.files } });

export const BROKEN_APPLICATIONS: BrokenProject[] = [
  broken({
    title: 'a module that is not listed',
    finding: 'warning module-not-listed module/Album/src/Module.php:4',
    files: modules(),
    failure: /^404$/,
    byHand: modules('Album'),
  }),
  broken({
    title: 'a module without a PSR-4 rule',
    finding: 'error module-not-autoloadable config/modules.config.php:4',
    files: manifest({ files: [] }),
    failure: /Module \(Album\) could not be initialized/,
  }),
  broken({
    title: "a slip in a module's name",
    finding: 'error module-not-autoloadable config/modules.config.php:5',
    files: modules('Album', 'Albun'),
    failure: /Module \(Albun\) could not be initialized/,
    advice: 'Did you mean Album?',
    byHand: modules('Album'),
  }),
  broken({
    title: 'a controller with arguments and InvokableFactory',
    finding: `error missing-factory ${CONFIG}:10`,
    files: NEEDS_TITLE,
    failure: /Too few arguments/,
    advice: 'modwright scaffold factory',
    byHand: { ...config({ controllers: BY_FACTORY }), ...factory("'Albums'") },
  }),
  broken({
    title: 'a Module class without its namespace',
    finding: 'error namespace-mismatch module/Album/src/Module.php:3',
    files: { 'module/Album/src/Module.php': moduleClass().replace('namespace Album;\n', '') },
    failure: /Module \(Album\) could not be initialized/,
    advice: 'Write `namespace Album;`.',
  }),
  broken({
    title: 'a config without the namespace that its names count on',
    finding: `error unknown-class ${CONFIG}:10`,
    files: {
      ...factory(''),
      [CONFIG]: config({ controllers: BY_FACTORY })[CONFIG].replace('namespace Album;', ''),
    },
    failure: /Unable to resolve service/,
    advice: 'namespace Album;',
    byHand: config({ controllers: BY_FACTORY }),
  }),
  broken({
    title: 'a factory that asks for a class that is not registered',
    finding: 'error missing-factory module/Album/src/Controller/Factory.php:4',
    files: {
      ...factory('$container->get(\\Album\\Table::class)'),
      ...config({ controllers: BY_FACTORY }),
      'module/Album/src/Table.php': php('namespace Album;', 'class Table {}'),
    },
    failure: /Unable to resolve service "Album\\Table"/,
    advice: "modwright scaffold factory 'Album\\Table'",
    byHand: config({ controllers: BY_FACTORY, services: "'invokables' => [Table::class => Table::class]" }),
  }),
  broken({
    title: 'an alias for nothing',
    finding: `error broken-alias ${CONFIG}:11`,
    files: {
      ...NEEDS_TITLE,
      ...factory("$container->get('heading')"),
      ...config({ controllers: BY_FACTORY, services: `${TITLE}, 'aliases' => ['heading' => 'Titel']` }),
    },
    needsPackages: true,
    failure: /Unable to resolve service "Titel"/,
    advice: 'Did you mean Title?',
    byHand: config({ controllers: BY_FACTORY, services: `${TITLE}, 'aliases' => ['heading' => 'Title']` }),
  }),
  broken({
    title: 'a route to a controller that is not registered',
    finding: `error broken-route ${CONFIG}:7`,
    files: config({ controllers: '' }),
    failure: /^404$/,
  }),
  broken({
    title: 'a route to a controller that does not exist',
    finding: `error broken-route ${CONFIG}:7`,
    files: config({ controller: "'Album\\Controller\\Album'" }),
    failure: /^404$/,
    advice: 'Did you mean Album\\Controller\\AlbumController?',
    byHand: config(),
  }),
  broken({
    title: 'a route to an action that does not exist',
    finding: `error broken-route ${CONFIG}:8`,
    files: config({ action: 'lists' }),
    failure: /^404$/,
    advice: 'Did you mean listAction?',
    byHand: config(),
  }),
  broken({
    title: 'a config cache from before the module',
    finding: 'error stale-config-cache data/cache/module-config-cache.php:1',
    files: { ...CACHED, ...modules() },
    later: modules('Album'),
    failure: /^404$/,
  }),
  broken({
    title: 'a stale config cache that is alone in its folder',
    finding: 'error stale-config-cache data/cache/module-config-cache.php:1',
    files: { ...CACHED, ...modules() },
    later: { ...modules('Album'), 'data/cache/.gitkeep': null },
    failure: /^404$/,
  }),
  broken({
    title: 'a closure that the cache changes the meaning of',
    finding: `error config-closure ${CONFIG}:10`,
    files: {
      ...CACHED,
      ...NEEDS_TITLE,
      'module/Album/config/title.php': php("return 'Albums';"),
      ...config({
        controllers:
          "'factories' => [Controller\\AlbumController::class => fn () => new Controller\\AlbumController(require __DIR__ . '/title.php')]",
      }),
    },
    failure: /Failed opening required '.*data\/cache\/title.php'/,
    advice: 'Album\\Controller\\AlbumControllerFactory',
  }),
  {
    title: "a class that the module's class map lacks",
    finding: 'error stale-class-map module/Album/autoload_classmap.php:4',
    files: {
      ...classicApplication("'Laminas\\Loader\\ClassMapAutoloader' => [__DIR__ . '/autoload_classmap.php']"),
      'module/Album/autoload_classmap.php': php('return [', '];'),
    },
    failure: /Class "Album\\Controller\\AlbumController" not found/,
  },
];
