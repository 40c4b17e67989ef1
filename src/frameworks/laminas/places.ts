export const APPLICATION_CONFIG = 'config/application.config.php';

/** Where applications keep their list of modules. */
export const USUAL_CONFIGS = ['config', 'application/config', 'app/config'].flatMap((folder) => [
  `${folder}/application.config.php`,
  `${folder}/application.php`,
]);

/** Where applications keep the script that takes every request. */
export const FRONT_CONTROLLERS = [
  ...['public', 'public_html', 'web', 'www', 'htdocs', 'httpdocs', 'html'].map((folder) => `${folder}/index.php`),
  'index.php',
];
