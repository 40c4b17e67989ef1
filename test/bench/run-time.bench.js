// What a migrated library costs when it runs: instructions for its work, and time around serialize().
import fs from 'node:fs';
import path from 'node:path';
import { measure, modwright, scratchFolder } from './measure.js';

export const options = {
  /** A Composer package, which is copied and stays as it is. Default: a generated library. */
  tree: { type: 'string' },
  /** A script that returns the jobs for that package, such as run-time/twig.php. */
  work: { type: 'string' },
  /** Flags for the migration, as in `--flags="--to src"`. */
  flags: { type: 'string' },
};

const FIELD_CLASSES = 200;
const script = (name) => path.join(import.meta.dirname, 'run-time', name);

function generated() {
  const root = scratchFolder();
  const files = {
    'composer.json': '{ "autoload": { "psr-0": { "Sheet_": "lib/" } } }',
    'lib/Sheet/Field.php': `<?php
      abstract class Sheet_Field {
        private $options = array('limit' => 40);
        public function label() { return strtolower(substr(get_class($this), 12)); }
        public function show($value) {
          if (is_object($value)) $value = get_object_vars($value);
          if (is_array($value)) return count($value) . ': ' . implode(', ', array_map(array($this, 'show'), $value));
          if (!is_string($value)) return is_int($value) ? number_format($value) : gettype($value);
          $isLong = array_key_exists('limit', $this->options) && strlen($value) > $this->options['limit'];
          return htmlspecialchars($isLong ? substr($value, 0, $this->options['limit']) : $value);
        }
      }`,
    'lib/Sheet/Table.php': `<?php
      class Sheet_Table {
        public function show(array $rows, $hasLabels) {
          $text = '';
          foreach ($rows as $index => $row) {
            $class = 'Sheet_Field_Kind' . $index % 50;
            $field = new $class();
            $text .= $hasLabels ? $field->label() : '';
            foreach ($row as $key => $value) if (!in_array($key, array('id', 'secret'))) $text .= $field->show($value);
          }
          return $text;
        }
      }`,
  };
  for (let index = 0; index < FIELD_CLASSES; index++)
    files[`lib/Sheet/Field/Kind${index}.php`] = `<?php class Sheet_Field_Kind${index} extends Sheet_Field {}`;
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
  }
  return root;
}

function installed(tree, flags) {
  const cwd = path.join(scratchFolder(), 'project');
  fs.cpSync(tree, cwd, { recursive: true, verbatimSymlinks: true });
  if (flags) measure({ cwd, command: modwright('migrate', 'namespaces', ...flags) });
  const command = ['composer', 'dump-autoload', '--no-dev', '--no-scripts', '--no-plugins'];
  measure({ cwd, command, env: { COMPOSER_ALLOW_SUPERUSER: '1' } });
  return cwd;
}

/** The instructions of each step of count.php, and what its jobs gave. */
function instructions(cwd, work, hasOpcache) {
  const output = path.join(scratchFolder(), 'count');
  // A cache on disk, which a run before fills, stands in for that of a web server.
  const opcache = ['enable_cli=1', `file_cache=${scratchFolder()}`, 'file_cache_only=1', 'file_update_protection=0'];
  const settings = [...(hasOpcache ? opcache : ['enable_cli=0']).map((each) => `opcache.${each}`), 'error_reporting=1'];
  // Callgrind cannot follow code that is written at run time.
  const php = ['php', ...[...settings, 'pcre.jit=0', 'opcache.jit=off'].flatMap((setting) => ['-d', setting])];
  measure({ cwd, command: [...php, script('count.php'), work] });
  const valgrind = ['valgrind', '--tool=callgrind', '--dump-before=usleep', `--callgrind-out-file=${output}`];
  const { stdout } = measure({ cwd, command: [...valgrind, ...php, script('count.php'), work] });
  const steps = ['Start-up: the autoloader', 'Start-up: the first round', ...Object.keys(JSON.parse(stdout))];
  const countOf = (index) => Number(/^totals: (\d+)/m.exec(fs.readFileSync(`${output}.${index + 2}`, 'utf8'))[1]);
  return { stdout, counts: steps.map((step, index) => [step, countOf(index)]) };
}

export default function ({ tree, work, flags = '' }) {
  if (tree !== undefined && work === undefined) return console.log('Left out: --tree needs --work here.');
  const source = tree === undefined ? generated() : path.resolve(tree);
  const jobs = work === undefined ? script('sheet.php') : path.resolve(work);
  const [before, after] = [installed(source), installed(source, flags.split(' ').filter(Boolean))];
  console.log('\n| Thousand instructions | Opcache | Before | After | Change |\n| --- | --- | --- | --- | --- |');
  for (const hasOpcache of [false, true]) {
    const [old, migrated] = [before, after].map((cwd) => instructions(cwd, jobs, hasOpcache));
    if (old.stdout !== migrated.stdout) throw new Error('The migrated library gives other results.');
    for (const [index, [step, count]] of old.counts.entries()) {
      const [, now] = migrated.counts[index];
      const cells = [step, hasOpcache ? 'on' : 'off', ...[count, now].map((each) => Math.round(each / 1000))];
      console.log(`| ${cells.join(' | ')} | ${((now / count - 1) * 100).toFixed(1)}% |`);
    }
  }
  console.log(`\n${measure({ cwd: after, command: ['php', script('serialize.php')] }).stdout}`);
}
