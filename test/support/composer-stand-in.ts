import fs from 'node:fs';
import path from 'node:path';

type Rules = Record<string, string | string[]>;

function classesIn(source: string) {
  let namespace = '';
  const code = source
    .replace(/__halt_compiler[^]*/, '')
    .replace(/\/\*[^]*?\*\/|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g, '');
  return [
    ...code.matchAll(/\bnamespace\s*([\w\\]*)\s*[;{]|(?<![:$>]|new )\b(?:class|interface|trait|enum)\s+(\w+)/gi),
  ].flatMap(([, opened, name]) => {
    if (opened !== undefined) namespace = opened && `${opened}\\`;
    return name ? namespace + name : [];
  });
}

function filesUnder(place: string): string[] {
  if (!fs.existsSync(place)) return [];
  if (fs.statSync(place).isFile()) return [place];
  return fs
    .readdirSync(place)
    .flatMap((name) => filesUnder(path.join(place, name)).filter((file) => /\.(php|inc)$/.test(file)));
}

/** The paths that one with `*` in its names stands for. */
function expand(place: string): string[] {
  if (!place.includes('*')) return [place];
  const pattern = new RegExp(`^${path.basename(place).replace(/\W/g, (mark) => (mark === '*' ? '.*' : `\\${mark}`))}$`);
  return expand(path.dirname(place))
    .filter((folder) => fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    .flatMap((folder) =>
      fs
        .readdirSync(folder)
        .filter((name) => pattern.test(name))
        .map((name) => path.join(folder, name)),
    );
}

/** The rules of installed packages, each with its folder. Links are resolved, as PHP does when it includes a file. */
function packageSections(root: string) {
  const file = path.join(root, 'vendor/composer/installed.json');
  const packages = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')).packages : [];
  return packages.map((each) => [each.autoload ?? {}, fs.realpathSync(path.join(file, '..', each['install-path']))]);
}

/** PHP code that loads classes as Composer's autoloader would, for tests that run with Node alone. */
export function composerStandIn(root: string, isAuthoritative = false) {
  const json = JSON.parse(fs.readFileSync(path.join(root, 'composer.json'), 'utf8'));
  const sections = [[json.autoload ?? {}, root], [json['autoload-dev'] ?? {}, root], ...packageSections(root)];
  const list = (key: string): string[] =>
    sections.flatMap(([section, base]) => (section[key] ?? []).map((place) => path.join(base, place)));
  const rules = (key: string) =>
    sections.flatMap(([section, base]) =>
      Object.entries((section[key] ?? {}) as Rules).flatMap(([prefix, folders]) =>
        [folders].flat().map((folder) => [prefix, path.join(base, folder, '/')]),
      ),
    );
  const [psr4, psr0] = [rules('psr-4'), rules('psr-0')];
  const declared = (place: string) =>
    filesUnder(place).flatMap((file) => classesIn(fs.readFileSync(file, 'latin1')).map((name) => [name, file]));
  const excluded = list('exclude-from-classmap');
  const classmap = list('classmap')
    .flatMap(expand)
    .flatMap(declared)
    .filter(([, file]) => !excluded.some((place) => file.startsWith(place)));
  if (isAuthoritative) {
    for (const [prefix, folder] of psr4) {
      classmap.push(
        ...declared(folder).filter(
          ([name, file]) => file === `${folder}${name.slice(prefix.length).replaceAll('\\', '/')}.php`,
        ),
      );
    }
    for (const [, folder] of psr0)
      classmap.push(...declared(folder).filter(([name, file]) => file === `${folder}${name.replaceAll('_', '/')}.php`));
  }
  const data = {
    classmap: Object.fromEntries(classmap),
    psr4: isAuthoritative ? [] : psr4,
    psr0: isAuthoritative ? [] : psr0,
    files: list('files'),
  };
  return `(function ($rules) {
    spl_autoload_register(function ($class) use ($rules) {
      $paths = isset($rules['classmap'][$class]) ? [$rules['classmap'][$class]] : [];
      foreach ($rules['psr4'] as [$prefix, $folder]) if ($prefix === '' || strpos($class, $prefix) === 0) $paths[] = $folder . strtr(substr($class, strlen($prefix)), '\\\\', '/') . '.php';
      foreach ($rules['psr0'] as [$prefix, $folder]) if ($prefix === '' || strpos($class, $prefix) === 0) $paths[] = $folder . strtr($class, '_\\\\', '//') . '.php';
      foreach ($paths as $path) if (is_file($path)) return (static function ($file) { include $file; })($path);
    }, true, true);
    foreach ($rules['files'] as $file) require $file;
  })(json_decode(base64_decode('${Buffer.from(JSON.stringify(data)).toString('base64')}'), true));`;
}
