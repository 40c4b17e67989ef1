import { modwrightJson } from '../../support/cli-in-process.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, type Files, writeFiles } from '../../support/project.js';

export function scaffold(cwd: string, generator: string, ...args: string[]) {
  return modwrightJson(cwd, `scaffold ${generator}`, ...args, '--no-install');
}

export async function mustScaffold(cwd: string, generator: string, ...args: string[]) {
  const result = await scaffold(cwd, generator, ...args);
  if (result.error) throw new Error(result.error.message);
  return result;
}

/** A generated application with a bare module `Shop`. */
export async function createApplication(files: Files = {}) {
  const root = createProject();
  await mustScaffold(root, 'module', 'Shop', '--bare', '--target', 'laminas');
  writeFiles(root, files);
  return root;
}

/** What PHP makes of an expression in the project's root. */
export async function evaluate(root: string, expression: string, setUp = '') {
  const output = await runPhpWasm('8.5', root, `${setUp} echo json_encode(${expression});`);
  try {
    return JSON.parse(output);
  } catch {
    throw new Error(output);
  }
}

export const configOf = (root: string, module: string) =>
  evaluate(root, `require 'module/${module}/config/module.config.php'`);

export const ZF2: Files = {
  'composer.json': '{\n  "require": {\n    "php": ">=5.3.3",\n    "zendframework/zendframework": "~2.4"\n  }\n}\n',
  'config/application.config.php': `<?php
return array(
\t// Order matters
\t"modules" => array(
\t\t"Site" // ours
\t),
\t"module_listener_options" => array("module_paths" => array("./module", "./vendor"), "config_glob_paths" => array("config/autoload/*.php")),
);
`,
  'module/Site/Module.php': `<?php
namespace Site;
class Module
{
    function getConfig() { return include __DIR__ . '/config/module.config.php'; }
    function getAutoloaderConfig()
    {
        return array('Zend\\Loader\\StandardAutoloader' => array('namespaces' => array(__NAMESPACE__ => __DIR__ . '/src/' . __NAMESPACE__)));
    }
}
`,
  'module/Site/config/module.config.php': `<?php
return array(
    'controllers' => array(
        'invokables' => array(
            'Site\\\\Controller\\\\Home' => 'Site\\\\Controller\\\\HomeController',
        ),
    ),
    'view_manager' => array(
        'template_map' => array(
            'layout/layout' => __DIR__ . '/../view/layout.phtml',
        ),
    ),
);
`,
  'module/Site/src/Site/Controller/HomeController.php':
    '<?php\r\nnamespace Site\\Controller;\r\n\r\nuse Zend\\Mvc\\Controller\\AbstractActionController;\r\n\r\n' +
    'class HomeController extends AbstractActionController\r\n{\r\n\tfunction indexAction() {} // first\r\n\r\n\tprivate function help() {}\r\n}\r\n',
};

export const ZF3: Files = {
  'composer.json': JSON.stringify({
    require: { php: '^7.4', 'zendframework/zend-mvc': '^3.1' },
    autoload: { 'psr-4': { 'Site\\': 'module/Site/src/' } },
  }),
  'phpunit.xml.dist':
    '<phpunit>\n  <testsuite name="all">\n    <directory>./module/Site/test</directory>\n  </testsuite>\n</phpunit>\n',
  'config/application.config.php': "<?php return ['modules' => require __DIR__ . '/modules.config.php'];",
  'config/modules.config.php': "<?php\nreturn [\n    'Zend\\Router',\n    'Site',\n];\n",
  'module/Site/src/Module.php': "<?php namespace Site; class Module { function getConfig() { return ['kept' => 1]; } }",
};
