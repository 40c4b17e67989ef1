import fs from 'node:fs';
import path from 'node:path';

const CLASSES_PER_PACKAGE = 25;
const METHODS = 9;

function nameOf(index) {
  const member = index % CLASSES_PER_PACKAGE;
  return `Acme_Package${Math.floor(index / CLASSES_PER_PACKAGE)}_${member === 0 ? 'Abstract' : `Part_Item${member}`}`;
}

function methodOf(number, other) {
  return `
    /**
     * Works out step ${number}.
     *
     * @param ${other} $other
     * @param array $options
     * @return ${other}|null
     */
    public function step${number}(${other} $other = null, array $options = array())
    {
        foreach ($options as $key => $value) {
            if (!isset($this->values[$key]) && strlen($value) > ${other}::LIMIT) {
                $this->values[$key] = sprintf('%s: %d', trim($value), ${number});
            }
        }
        return $other instanceof ${other} ? $other : null;
    }
`;
}

/** Writes a PSR-0 library of underscore-named classes, about 170 lines each, that extend and use one another. */
export function writeLegacyTree(root, classCount, methodCount = METHODS) {
  fs.mkdirSync(root, { recursive: true });
  fs.writeFileSync(path.join(root, 'composer.json'), '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }\n');
  for (let index = 0; index < classCount; index++) {
    const [name, base] = [nameOf(index), nameOf(index - (index % CLASSES_PER_PACKAGE))];
    const methods = Array.from({ length: methodCount }, (_, number) =>
      methodOf(index * METHODS + number, nameOf((index * 31 + number * 7) % classCount)),
    );
    const file = path.join(root, 'lib', `${name.replaceAll('_', '/')}.php`);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(
      file,
      `<?php
/**
 * @package Acme
 */
${name === base ? `abstract class ${name}` : `class ${name} extends ${base}`}
{
    const LIMIT = ${index};

    protected $values = array();
${methods.join('')}${name === base ? '\n    public function table() { return strtolower(get_class($this)); }\n' : ''}}
`,
    );
  }
}
